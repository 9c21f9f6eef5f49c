"""Check that a set of packages holds all that it needs on another system.

pip judges markers such as `sys_platform == "win32"` by the computer that it runs on, even when it
downloads for another. This walks the packages' metadata with the target's markers.
"""

import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

SYSTEM_MARKERS = {
    "windows": ("nt", "win32", "Windows", "AMD64"),
    "linux": ("posix", "linux", "Linux", "x86_64"),
}


@dataclass(frozen=True)
class Package:
    """What a package's metadata say of it."""

    name: str
    version: str
    requires: tuple[str, ...] = ()
    requires_python: str = ""


def read_wheel(path: Path) -> Package:
    """The metadata of a wheel."""
    with zipfile.ZipFile(path) as wheel:
        name = "-".join(path.name.split("-")[:2]).lower() + ".dist-info/metadata"
        member = next(member for member in wheel.namelist() if member.lower() == name)
        fields = message_from_bytes(wheel.read(member))
    requires = tuple(fields.get_all("Requires-Dist", []))
    return Package(fields["Name"], fields["Version"], requires, fields.get("Requires-Python", ""))


def markers(system: str, python: str) -> dict[str, str]:
    """The marker values of CPython `python` on 64-bit Windows or Linux."""
    names = ("os_name", "sys_platform", "platform_system", "platform_machine")
    return dict(zip(names, SYSTEM_MARKERS[system], strict=True)) | {
        "implementation_name": "cpython",
        "implementation_version": f"{python}.0",
        "platform_python_implementation": "CPython",
        "platform_release": "",
        "platform_version": "",
        "python_full_version": f"{python}.0",
        "python_version": python,
    }


def gaps(wanted: str, packages: Iterable[Package], system: str, python: str) -> list[str]:
    """A sentence for each need of `wanted`, direct or not, that the packages do not meet."""
    at_hand = {canonicalize_name(package.name): package for package in packages}
    target = markers(system, python)
    found, seen, waiting = set(), set(), [("The kit", Requirement(wanted))]
    while waiting:
        parent, need = waiting.pop()
        package = at_hand.get(canonicalize_name(need.name))
        if package is None or not need.specifier.contains(package.version, prereleases=True):
            state = f"is at version {package.version}" if package else "is missing"
            found.add(f"{parent} needs {need.name}{need.specifier}, which {state}.")
            continue
        if target["python_full_version"] not in SpecifierSet(package.requires_python):
            found.add(f"{package.name} needs Python {package.requires_python}.")
        for extra in ("", *need.extras):
            if (package, extra) not in seen:
                seen.add((package, extra))
                waiting += [
                    (package.name, further)
                    for further in map(Requirement, package.requires)
                    if not further.marker or further.marker.evaluate(target | {"extra": extra})
                ]
    return sorted(found)
