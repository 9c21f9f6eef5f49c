"""Give Wine 8 the parts of Windows 10 that numpy, calamine and Qt call. None of it is shipped."""

import shutil
import tempfile
from pathlib import Path

from launcher.environment import run_step
from tools.windows import conda
from tools.windows.launchers import PROGRAMS
from tools.windows.libraries import imports_of
from tools.windows.machine import MINGW
from tools.windows.trial.wine import Wine

REPLACED = ("ucrtbase", "mscms")
"""Wine has these, but with functions missing."""
FONTS = Path("/usr/share/fonts/truetype/dejavu")
"""The tests that nothing is cut off are set for this font."""


def fill_gaps(wine: Wine, runtime: Path) -> None:
    """Add what the programs of this runtime folder need."""
    system, qt = wine.drive / "windows/system32", runtime / "packages/PySide6"
    pins = {pin.partition("==")[0]: pin for pin in conda.pinned("wine")}
    major = pins["icu"].partition("==")[2].partition(".")[0]
    icu = conda.package(pins["icu"]) / "Library/bin"
    ucrt = conda.package(pins["ucrt"]) / "ucrtbase.dll"
    for library in (ucrt, icu / f"icuuc{major}.dll", icu / f"icudt{major}.dll"):
        (system / library.name).unlink(missing_ok=True)
        shutil.copy(library, system)
    # Windows' own ICU has no version in its names. Qt does without a colour profile.
    unicode = imports_of(qt / "Qt6Core.dll")["icuuc.dll"]
    colour = imports_of(qt / "plugins/platforms/qwindows.dll")["mscms.dll"]
    _stand_in(system / "icuuc.dll", {name: f"icuuc{major}.{name}_{major}" for name in unicode})
    _stand_in(system / "mscms.dll", dict.fromkeys(colour, "give_zero"))
    _stand_in(system / "bcryptprimitives.dll", {"ProcessPrng": "advapi32.SystemFunction036"})
    for program in ("python.exe", *PROGRAMS):
        key = rf"HKCU\Software\Wine\AppDefaults\{program}\DllOverrides"
        for name in REPLACED:
            wine.run("reg", "add", key, "/v", name, "/d", "native", "/f")
    for font in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
        shutil.copy(FONTS / font, wine.drive / "windows/Fonts")
    aliases = r"HKCU\Software\Wine\Fonts\Replacements"
    wine.run("reg", "add", aliases, "/v", "MS Shell Dlg", "/d", "DejaVu Sans", "/f")


def _stand_in(library: Path, exports: dict[str, str]) -> None:
    """Write a DLL whose functions are other DLLs', or `give_zero`."""
    library.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        code, names = Path(scratch, "code.c"), Path(scratch, "names.def")
        code.write_text("void *give_zero(void) { return 0; }\n", "ascii")
        lines = (f"{name} = {function}\n" for name, function in exports.items())
        names.write_text("".join(["EXPORTS\n", *lines]), "ascii")
        run_step(
            [f"{MINGW}-gcc", "-shared", code, names, "-o", library],
            f"Wine's {library.name} could not be compiled; see above.",
        )
