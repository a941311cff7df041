"""The jobs that write each part to step/ and cam/, and the assembled pump."""

from functools import partial

from evolvent.geometry.parts import Part, all_parts, parts_list
from evolvent.geometry.pump import Geometry
from evolvent.outputs.job import Build, Job, Written


def jobs(geometry: Geometry) -> list[Job]:
    parts = list(all_parts(geometry))
    return [
        *(Job(f"cam/{p.name}", "cam", partial(_stl, p), p.family) for p in parts if p.stl),
        *(Job(f"step/{p.name}", "step", partial(_step, p), p.family) for p in parts if p.step),
        Job("step/pump", "step", _assembly, "casing"),
    ]


def _step(part: Part, build: Build) -> Written:
    from evolvent.exporters.step import write_step
    from evolvent.geometry.solids.parts import shared_solid

    file, solid = f"step/{part.name}.step", shared_solid(build.geometry, part.name)
    warnings = write_step(solid, build.folder / file, f"{build.name} {part.name}")
    return Written({file: part.step}, warnings=warnings)


def _assembly(build: Build) -> Written:
    from evolvent.exporters.step import Component, write_assembly
    from evolvent.geometry.solids.parts import placement, shared_solid

    components = [
        Component(part.name, shared_solid(build.geometry, part.name), part.colour, placement(place))
        for part in parts_list(build.geometry)
        for place in part.places
    ]
    write_assembly(components, build.folder / "step/pump.step", build.name)
    return Written({"step/pump.step": "The assembled pump: named, coloured parts in place"})


def _stl(part: Part, build: Build) -> Written:
    from evolvent.exporters.stl import write_patches, write_stl
    from evolvent.geometry.cam.patches import water_patches
    from evolvent.geometry.solids.mesh import chord_tolerance, part_mesh

    file, mesh = f"cam/{part.name}.stl", part_mesh(build.geometry, part.name)
    if part.name.startswith("fluid-"):
        patches = water_patches(build.geometry, part.name, mesh)
        write_patches(mesh, patches, build.folder / file)
        use = f"for OpenFOAM, with the patches {', '.join(patches)}"
    else:
        write_stl(mesh, build.folder / file, f"{part.name}; {build.name}")
        use = f"as a watertight mesh within {mesh.tolerance:.3g} mm, for milling and printing"
    tolerance = chord_tolerance(build.geometry)
    written = Written({file: f"{part.stl}, {use}"}, {"cam": {"chord_tolerance_mm": tolerance}})
    if mesh.tolerance > tolerance:
        written.warnings.append(
            f"{file} keeps only to {mesh.tolerance:.2g} mm, not to {tolerance:g} mm. For "
            f"finishing, use step/{part.name}.step."
        )
    return written
