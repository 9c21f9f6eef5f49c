"""Gather the wheels for another system and Python, and check that none is missing."""

import sys
from collections.abc import Sequence
from pathlib import Path

from launcher.environment import EXACT_WHEELS, PIP, ROOT, SetUpError, pins, run_step, say
from tools.kit.completeness import gaps, read_wheel

NEWEST_GLIBC = 34
"""PySide6 needs glibc 2.34, so no wheel may need a later one."""
PLATFORM_TAGS = {
    "windows": ["win_amd64"],
    "linux": [f"manylinux_2_{minor}_x86_64" for minor in range(NEWEST_GLIBC, 4, -1)]
    + ["manylinux2014_x86_64"],
}


def gather(system: str, python: str, folder: Path) -> list[Path]:
    """The application's wheel and the pinned ones; `python` is a version such as 3.12."""
    say("Building the application's wheel.")
    run_step(
        [sys.executable, *PIP, "--quiet", "wheel", "--no-deps", "--wheel-dir", folder, ROOT],
        "The application's wheel could not be built; see above. This step needs the network.",
    )
    wheels = download(pins(), system, python, folder)
    check_complete(wheels, system, python)
    return wheels


def download(wanted: Sequence[str], system: str, python: str, folder: Path) -> list[Path]:
    """Add these pins to a folder, and give every wheel in it."""
    say(f"Downloading {len(wanted)} pinned wheels for Python {python} on {system.title()}.")
    target = ["--implementation", "cp", "--python-version", python]
    target += [f"--platform={tag}" for tag in PLATFORM_TAGS[system]]
    pip = [sys.executable, *PIP, "--quiet"]
    run_step(
        [*pip, "download", *EXACT_WHEELS, *target, "--dest", folder, *wanted],
        f"The wheels could not be downloaded: the network is down, or the package named "
        f"above has none for Python {python} on {system.title()}.",
    )
    return sorted(folder.glob("*.whl"))


def check_complete(wheels: Sequence[Path], system: str, python: str) -> None:
    """Stop if the wheels leave a dependency unmet on the target."""
    if unmet := gaps("sae-workbench", map(read_wheel, wheels), system, python):
        raise SetUpError("\n".join(["The kit would be incomplete.", *unmet]))
    say(f"Checked {len(wheels)} wheels: every dependency on {system.title()} is among them.")
