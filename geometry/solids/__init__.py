"""The solids. Only this package and the STEP and STL writers load the CAD kernel."""

from evolvent.design.errors import EvolventError

try:
    import cadquery  # noqa: F401
except ImportError as error:
    if "libGL" not in str(error):
        raise
    raise EvolventError(
        "the CAD kernel needs the system's libGL.so.1. Install it (Debian, Ubuntu: apt install "
        "libgl1; Fedora: dnf install mesa-libGL), or build --only drawings,templates"
    ) from error
