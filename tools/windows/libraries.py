"""Bundle each DLL that something loads, and no other.

Wine has its own copy of libraries that a new Windows lacks, such as Visual C++'s. So running
under Wine cannot show that the folder is complete, and this reads the import tables.
"""

import re
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

from launcher.environment import SetUpError

IN_WINDOWS = re.compile(
    r"(api-ms-win-.*|advapi32|authz|bcrypt|bcryptprimitives|comdlg32|d3d9|d3d11|d3d12|dwmapi|dwrite"
    r"|dxgi|gdi32|icuuc|imm32|iphlpapi|kernel32|mpr|mscms|msvcrt|netapi32|ntdll|ole32|oleaut32"
    r"|propsys|rpcrt4|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|uxtheme|version"
    r"|winmm|ws2_32|wtsapi32|cabinet|crypt32|msi)\.dll|winspool\.drv"
)
"""What every Windows 10 from version 1809 has."""


def imports_of(binary: Path) -> dict[str, list[str]]:
    """The DLLs that a program or library needs, in lower case, with the functions of each."""
    import pefile

    with pefile.PE(binary, fast_load=True) as image:
        image.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_IMPORT"]])
        return {
            entry.dll.decode().lower(): [one.name.decode() for one in entry.imports if one.name]
            for entry in getattr(image, "DIRECTORY_ENTRY_IMPORT", ())
        }


def add_libraries(
    runtime: Path,
    offered: Mapping[Path, Path],
    needs: Callable[[Path], Mapping[str, object]] = imports_of,
) -> list[Path]:
    """Copy the offered DLLs that are needed, each to its folder. Returns those that were."""
    spare = {source.name.lower(): source for source in offered}
    waiting = [file for file in runtime.rglob("*") if file.suffix in (".dll", ".pyd", ".exe")]
    present, used = {file.name.lower() for file in waiting}, []
    while waiting:
        binary = waiting.pop()
        for name in needs(binary).keys() - present:
            if IN_WINDOWS.fullmatch(name):
                continue
            if name not in spare:
                raise SetUpError(
                    f"{binary.name} loads {name}, which is neither bundled nor known to be part "
                    "of Windows. Pin its package in pyproject.toml, or add it to IN_WINDOWS."
                )
            waiting.append(Path(shutil.copy(spare[name], offered[spare[name]])))
            present.add(name)
            used.append(spare[name])
    return used
