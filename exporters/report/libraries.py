"""The viewer's JavaScript, read from the packages that ship it."""

import re
from importlib.util import find_spec
from pathlib import Path

# Vue, and the vtk.js components that are written for it.
_SCRIPTS = {
    "trame_client": "module/vue3-www/vue.global.js",
    "trame_vtk": "modules/common/serve/trame-vtk.js",
}


def viewer_libraries() -> list[str]:
    """Each is safe to stand inside a <script> element."""
    scripts = []
    for package, file in _SCRIPTS.items():
        # Finding the folder is much faster than importing the package.
        found = find_spec(package)
        if found is None or found.origin is None:
            raise ModuleNotFoundError(f"the report needs the package {package} for its 3D view")
        script = (Path(found.origin).parent / file).read_text(encoding="utf-8")
        # An HTML parser would take these for markup; in a string or a pattern \x3C is the same.
        scripts.append(re.sub(r"<(?=!--|/?script\b)", r"\\x3C", script))
    return scripts
