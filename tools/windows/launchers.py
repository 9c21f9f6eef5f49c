"""Compile the three programs that start the bundled Python."""

import json
import re
from pathlib import Path

from launcher.environment import run_step
from sae_engine.version import __version__
from tools.windows import texts
from tools.windows.machine import MINGW
from tools.windows.pictures import draw_icon

SOURCES = Path(__file__).parent / "sources"
WINDOW = "SAE Workbench.exe"
PROGRAMS = {WINDOW: "window", "sae-workbench.exe": "console", "sae.exe": "sae"}
"""Each program, with what it tells `start.py`. Only the first has no console."""


def numeric_version() -> list[str]:
    """The four numbers that Windows wants for a version."""
    return [*re.findall(r"\d+", __version__), "0", "0", "0"][:4]


def add_launchers(folder: Path, runtime: Path, library: str, scratch: Path) -> None:
    """Write the programs, which load the DLL called `library` from `runtime`, and their script."""
    constants = {
        "RUNTIME": runtime.name,
        "PYTHON_DLL": f"{library}.dll",
        "INCOMPLETE": texts.in_all_languages(texts.INCOMPLETE),
    }
    lines = [f"{name} L{json.dumps(text, ensure_ascii=False)}" for name, text in constants.items()]
    lines += [f'VERSION_TEXT "{__version__}"', f"VERSION_NUMBERS {','.join(numeric_version())}"]
    (scratch / "built.h").write_text("".join(f"#define {line}\n" for line in lines), "utf-8")
    draw_icon(scratch)
    resources, failure = scratch / "resources.o", "The launcher could not be compiled; see above."
    search: list[str | Path] = ["-I", scratch, "-I", SOURCES]
    run_step([f"{MINGW}-windres", *search, SOURCES / "launcher.rc", resources], failure)
    for program, mode in PROGRAMS.items():
        options = ["-Os", "-s", "-Wall", "-Werror", "-municode", f'-DMODE=L"{mode}"']
        options.append("-Wl,--stack,4000000")  # Python's limit on recursion counts on this much.
        if program == WINDOW:
            options += ["-mwindows", "-DWINDOWED", str(SOURCES / "splash.c")]
        inputs = [SOURCES / "launcher.c", resources]
        run_step([f"{MINGW}-gcc", *options, *search, *inputs, "-o", folder / program], failure)
    script = (SOURCES / "start.bat").read_text("ascii")
    (folder / "SAE Workbench.bat").write_text(script, "ascii", newline="\r\n")
    (runtime / "start.py").write_bytes((SOURCES / "start.py").read_bytes())
    message = texts.in_all_languages(texts.COULD_NOT_START)
    (runtime / "could-not-start.txt").write_text(message, "utf-8")
