"""One text file with the licence of everything that is bundled."""

import json
import re
from collections.abc import Iterable, Iterator
from importlib.metadata import PathDistribution
from pathlib import Path

from launcher.environment import ROOT, SetUpError

COMMON = Path("/usr/share/common-licenses")
DEBIAN = Path("/usr/share/doc")
QT = ("PySide6_Essentials", "shiboken6")
QT_NOTICE = """\
Qt, PySide6 and Shiboken are copyright The Qt Company and other contributors. They are used
unchanged, under the GNU Lesser General Public License, version 3, which follows. Their source is
at https://download.qt.io/official_releases/. They are separate files, in the folders PySide6 and
shiboken6 of sae-runtime\\packages, and you may replace them with your own builds."""
SQLITE_NOTICE = "SQLite is in the public domain."
_LICENCE = re.compile(r"licen[cs]e|copying|notice", re.I)

Section = tuple[str, list[str]]
"""A component's name, and its texts."""


def licence_file(runtime: Path, libraries: Iterable[Path]) -> str:
    """The text, for a runtime folder and the conda packages whose DLLs it holds."""
    sections = [
        ("Python", _read([runtime / "LICENSE.txt"])),
        *map(_conda_section, sorted(libraries)),
        *_wheel_sections(runtime / "packages"),
        ("Qt, PySide6 and Shiboken", [QT_NOTICE, *_read([COMMON / "LGPL-3", COMMON / "GPL-3"])]),
        ("The libraries inside Qt, as Debian lists them for its own Qt 6", _debian("libqt6core6")),
        ("The Apache License, to which others here refer", _read([COMMON / "Apache-2.0"])),
        ("The Noto fonts", _read([ROOT / "resources/fonts/OFL.txt"])),
        ("The examples' data", _read([ROOT / "data/README.md"])),
        ("NSIS, in the installer and uninstaller", _debian("nsis-common")),
        ("MinGW-w64, in the launchers", _debian("mingw-w64-common")),
    ]
    if bare := [name for name, texts in sections if not texts]:
        raise SetUpError(f"No licence text was found for {', '.join(bare)}. Add it in licences.py.")
    contents = "".join(f"  {name}\n" for name, _ in sections)
    parts = [f"{'=' * 80}\n{name}\n{'=' * 80}\n\n" + "\n\n".join(texts) for name, texts in sections]
    return "\n\n".join(
        [f"SAE Workbench includes these, each under its terms.\n\n{contents}", *parts]
    )


def _conda_section(package: Path) -> Section:
    if package.name.startswith("libsqlite-"):
        return package.name, [SQLITE_NOTICE]
    files = sorted(package.glob("info/licenses/**/*"))
    return package.name, _read(f for f in files if f.suffix.lower() not in (".rtf", ".docx"))


def _wheel_sections(packages: Path) -> Iterator[Section]:
    for folder in sorted(packages.glob("*.dist-info")):
        wheel = PathDistribution(folder)
        if wheel.name in ("sae-workbench", *QT):
            continue
        names = (line.partition(",")[0] for line in (wheel.read_text("RECORD") or "").splitlines())
        own = [packages / n for n in names if _LICENCE.search(n) and not n.endswith(".py")]
        texts = _read(own)
        yield f"{wheel.name} {wheel.version}", texts and [*texts, *_parts(folder)]


def _parts(folder: Path) -> Iterator[str]:
    """What a wheel's bill of materials says is compiled into it."""
    for bill in sorted(folder.glob("sboms/*.json")):
        lines = []
        for part in json.loads(bill.read_bytes()).get("components", ()):
            terms = [
                one.get("expression") or one["license"].get("id") or one["license"].get("name")
                for one in part.get("licenses", ())
            ]
            facts = (part["name"], part.get("version"), part.get("author"), *terms)
            lines.append("; ".join(filter(None, facts)))
        yield "\n  ".join(["It is built from these parts:", *lines])


def _debian(package: str) -> list[str]:
    return _read([DEBIAN / package / "copyright"])


def _read(files: Iterable[Path]) -> list[str]:
    texts = (file.read_text("utf-8", "replace").strip() for file in files if file.is_file())
    return list(dict.fromkeys(texts))
