"""The self-contained folder, which the installer and the portable zip both carry."""

import shutil
from pathlib import Path

from launcher.environment import say
from tools.kit.wheels import gather
from tools.windows import conda, interpreter, packages
from tools.windows.launchers import add_launchers
from tools.windows.libraries import add_libraries
from tools.windows.licences import licence_file
from tools.windows.machine import WORK

FOLDER = WORK / "SAE Workbench"
RUNTIME = "sae-runtime"
"""An upgrade deletes the subfolder of this name, so it is one that no user would choose."""
SCRATCH = WORK / "scratch"


def build_folder(python: str | None = None, embed: Path | None = None) -> None:
    """Make `FOLDER` afresh; `python` is a version such as 3.12."""
    pin = interpreter.python_pin(interpreter.embedded_version(embed, python) if embed else python)
    version, runtime = interpreter.version_of(pin), FOLDER / RUNTIME
    for folder in (FOLDER, SCRATCH):
        shutil.rmtree(folder, ignore_errors=True)
    runtime.mkdir(parents=True)
    wheels = gather("windows", version, SCRATCH / "wheels")
    say("Laying out the folder.")
    interpreter.add_python(runtime, pin, embed)
    packages.unpack(wheels, runtime / "packages", SCRATCH)
    libraries = _add_libraries(runtime)
    interpreter.compile_modules(runtime / "packages", pin)
    add_launchers(FOLDER, runtime, interpreter.library_name(version), SCRATCH)
    licences = licence_file(runtime, libraries)
    (FOLDER / "SAE Workbench licences.txt").write_text(licences, "utf-8-sig", newline="\r\n")


def _add_libraries(runtime: Path) -> set[Path]:
    """Add the DLLs that are loaded. Returns the conda packages that any came from."""
    homes = {
        library: package
        for package in map(conda.package, conda.pinned("libraries"))
        for library in package.glob("Library/bin/*.dll")
    }
    qt = dict.fromkeys(SCRATCH.glob("PySide6/*.dll"), runtime / "packages/PySide6")
    used = add_libraries(runtime, qt | dict.fromkeys(homes, runtime))
    return {homes[library] for library in used if library in homes}
