"""Give a Debian machine the tools for the build and the check. The standard library alone."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from importlib.util import find_spec

from launcher.environment import ROOT, Environment, SetUpError, pins, pyproject, run_step, say

WORK = ROOT / "build" / "windows"
MINGW = "x86_64-w64-mingw32"
BUILD_PACKAGES = (
    "ca-certificates",
    "gcc-mingw-w64-x86-64-win32",
    "icoutils",
    "librsvg2-bin",
    "nsis",
    "libqt6core6",  # Only for its list of the licences inside Qt, which the wheel lacks.
)


def provide_build_tools(further: Sequence[str] = ()) -> None:
    """Install what is missing, with any further Debian packages, and go on inside .venv."""
    if not shutil.which("apt-get"):
        raise SetUpError("The Windows installer is built on Debian, and this has no apt-get.")
    venv = [] if find_spec("ensurepip") else ["python3-venv"]
    if missing := [name for name in (*BUILD_PACKAGES, *further, *venv) if not _installed(name)]:
        _install(missing)
    own = pyproject()["project"]["optional-dependencies"]["windows"]
    Environment(ROOT).enter(pins(dev=True) + own)


def _installed(package: str) -> bool:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status}\n", package]
    return b"installed" in subprocess.run(query, capture_output=True).stdout.split()


def _install(packages: list[str]) -> None:
    say(f"Installing system packages: {' '.join(packages)}")
    failure = f"Install these as root, and try again: apt-get install {' '.join(packages)}"
    apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    apt += ["-o", "DPkg::Lock::Timeout=300", "-o", "Dpkg::Use-Pty=0"]
    if os.geteuid():
        if not shutil.which("sudo"):
            raise SetUpError(failure)
        apt.insert(0, "sudo")
    subprocess.call([*apt, "update"])  # One list that fails need not stop the rest.
    run_step([*apt, "install", "--yes", "--no-install-recommends", *packages], failure)
