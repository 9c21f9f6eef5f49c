"""Find the system libraries that Qt lacks on Linux, without loading Qt.

Run as a script, it prints the Debian packages that the running Python's Qt needs.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from pathlib import Path

MODULES = ("Widgets", "Svg", "OpenGLWidgets")
IRREGULAR_PACKAGES = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


def missing(library_folders: Iterable[Path]) -> list[str]:
    """The libraries that the PySide6 in one of the folders needs, and the system does not have."""
    if sys.platform != "linux" or not shutil.which("ldd"):
        return []
    parts = [f"lib/libQt6{module}.so.6" for module in MODULES]
    parts.append(f"plugins/platforms/libq{_platform_plugin()}.so")
    files = [folder / "PySide6/Qt" / part for folder in library_folders for part in parts]
    listing = subprocess.run(["ldd", *files], capture_output=True, env=os.environ | {"LC_ALL": "C"})
    return sorted({name.decode() for name in re.findall(rb"(\S+) => not found", listing.stdout)})


def _platform_plugin() -> str:
    if chosen := re.split("[:;]", os.environ.get("QT_QPA_PLATFORM", ""))[0]:
        return chosen
    if os.environ.get("WAYLAND_DISPLAY"):
        return "wayland"
    return "xcb" if os.environ.get("DISPLAY") else "offscreen"


def debian_packages(libraries: Iterable[str]) -> list[str]:
    """Debian names a package after its library: `libEGL.so.1` is in `libegl1`."""
    packages = set()
    for library in libraries:
        name, _, version = library.lower().replace("_", "-").partition(".so.")
        regular = name + ("-" if name[-1].isdigit() else "") + version
        packages.add(IRREGULAR_PACKAGES.get(library, regular))
    return sorted(packages)


def advice(libraries: list[str]) -> str:
    """Which libraries are missing, and the command that installs them."""
    if shutil.which("dnf") and not shutil.which("apt-get"):
        command = "sudo dnf install " + " ".join(f"'{name}()(64bit)'" for name in libraries)
    else:
        command = "sudo apt-get install " + " ".join(debian_packages(libraries))
    return (
        f"The window needs system libraries that this computer lacks: {', '.join(libraries)}.\n"
        f"Install them with this command, and start again:\n    {command}"
    )


if __name__ == "__main__":
    print(*debian_packages(missing([Path(sysconfig.get_path("platlib"))])))
