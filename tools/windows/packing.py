"""Pack the folder as an installer and as a portable zip."""

import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from launcher.environment import SetUpError, run_step, say
from sae_engine.support import language_codes
from sae_engine.version import __version__
from tools.windows import texts
from tools.windows.folder import FOLDER, RUNTIME, SCRATCH, build_folder
from tools.windows.launchers import SOURCES, numeric_version
from tools.windows.pictures import draw_side_picture

NAME = f"sae-workbench-{__version__}-windows"
INSTALLER, PORTABLE = f"{NAME}-installer.exe", f"{NAME}-portable.zip"
LARGEST_INSTALLER = 80_000_000
LONGEST_PATH = 259
NSIS_LANGUAGES = {"en": "English", "hi": "Hindi"}
"""What NSIS calls each language. The installer speaks the one that Windows does, or the first."""


def build_release(
    python: str | None, embed: Path | None, out: Path, quick: bool = False
) -> list[Path]:
    """Build the folder, and write both files. A quick build compresses less."""
    build_folder(python, embed)
    say("Packing the installer and the portable zip.")
    out.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor() as pool:
        jobs = (
            pool.submit(write_installer, out / INSTALLER, quick),
            pool.submit(write_portable, FOLDER, out / PORTABLE, quick),
        )
        return [job.result() for job in jobs]


def write_portable(folder: Path, target: Path, quick: bool = False) -> Path:
    """Zip the folder's content. Extract All makes a folder for it, named after the zip."""
    unfinished = target.with_suffix(".part")
    level = 1 if quick else 6
    with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as archive:
        steps = texts.in_all_languages(texts.PORTABLE).replace("\n", "\r\n")
        archive.writestr("README.txt", steps.encode("utf-8-sig"))
        for file in _files(folder):
            archive.write(file, file.relative_to(folder))
    return unfinished.replace(target)


def write_installer(target: Path, quick: bool) -> Path:
    """Compile the installer, unless it comes out too large."""
    files, unfinished = _files(FOLDER), target.with_suffix(".part").absolute()
    deepest = max(len(str(file.relative_to(FOLDER))) for file in files)
    (SCRATCH / "built.nsh").write_text(installer_lines(FOLDER), "utf-8")
    draw_side_picture(SCRATCH)
    names = {
        "COMPRESSOR": "zlib" if quick else "lzma",
        "FOLDER": FOLDER,
        "KILOBYTES": sum(file.stat().st_size for file in files) // 1024,
        "LONGEST_FOLDER": LONGEST_PATH - deepest - 1,
        "RUNTIME": RUNTIME,
        "SCRATCH": SCRATCH,
        "TARGET": unfinished,
        "VERSION": __version__,
        "VERSION_NUMBERS": ".".join(numeric_version()),
    }
    compiler = ["env", "LC_ALL=C.UTF-8", "makensis", "-V2", "-WX"]
    run_step(
        [*compiler, *(f"-D{n}={value}" for n, value in names.items()), SOURCES / "installer.nsi"],
        "The installer could not be compiled; see above.",
    )
    if not quick and (size := unfinished.stat().st_size) > LARGEST_INSTALLER:
        unfinished.unlink()
        raise SetUpError(
            f"The installer would be {size / 1e6:.0f} MB, and the limit is "
            f"{LARGEST_INSTALLER / 1e6:.0f}. Leave more out in tools/windows/packages.py."
        )
    return unfinished.replace(target)


def installer_lines(folder: Path) -> str:
    """The part of the installer's script that holds its texts and the names of its files."""
    lines = []
    for code in filter(NSIS_LANGUAGES.get, language_codes()):
        language = NSIS_LANGUAGES[code]
        lines.append(f"!insertmacro MUI_LANGUAGE {language}")
        lines += [
            f"LangString {name} ${{LANG_{language.upper()}}} "
            f'"{_escaped(texts.in_language(text, code))}"'
            for name, text in texts.INSTALLER.items()
        ]
    own = [file.name for file in sorted(folder.iterdir()) if file.is_file()]
    lines += ["!macro EachFile ACT", *(f'${{ACT}} "$INSTDIR\\{name}"' for name in own), "!macroend"]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    return text.replace("$", "$$").replace('"', '$\\"').replace("\n", "$\\r$\\n")


def _files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.is_file())
