"""Keep a language's catalogue in step with the texts in the source and the help.

python -m tools.make catalogue CODE                   create or update sae_engine/locale/CODE.po
python -m tools.make catalogue --missing CODE [PATH]  print what it lacks, as JSON
"""

import argparse
import ast
import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polib

from sae_engine.support.language import CATALOGUES
from sae_gui.help_pages import PAGES, texts_of

ROOT = Path(__file__).parents[2]
SOURCES = (
    ROOT / "sae_engine",
    ROOT / "sae_gui",
    ROOT / "resources" / "help",
    ROOT / "tools" / "windows" / "texts.py",
)
NEW_HEADERS = {
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n != 1);",
}


@dataclass
class Text:
    """One entry of a catalogue, with the files that use it."""

    plural: str = ""
    files: set[str] = field(default_factory=set)


@dataclass
class Found:
    """The texts by their English, and the calls that no catalogue could serve."""

    texts: dict[str, Text] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def add(self, file: str, singular: str, plural: str = "") -> None:
        """Note a text. One that is also counted is a single entry, as gettext wants."""
        text = self.texts.setdefault(singular, Text())
        if plural and text.plural not in ("", plural):
            self.faults.append(f"{file}: {singular!r} has two plurals")
        text.plural = text.plural or plural
        text.files.add(file)


def find_texts(paths: Sequence[Path] = SOURCES) -> Found:
    """Every text in these files and folders."""
    found = Found()
    for path in _files(paths):
        file = (path.relative_to(ROOT) if path.is_relative_to(ROOT) else path).as_posix()
        if path.suffix == ".py":
            for node in ast.walk(ast.parse(path.read_text("utf-8"), file)):
                if isinstance(node, ast.Call):
                    _read_call(node, file, found)
        elif path.suffix == ".md" and path.stem in PAGES:
            for text in texts_of(path.stem):
                found.add(file, text)
    return found


def updated(code: str, found: Found, folder: Path = CATALOGUES) -> polib.POFile:
    """The catalogue with just these texts in it. New ones are empty."""
    path = folder / f"{code}.po"
    catalogue = polib.pofile(str(path), wrapwidth=0) if path.is_file() else _begun(code)
    old = {entry.msgid: entry for entry in sorted(catalogue, key=lambda e: bool(e.msgid_plural))}
    catalogue.clear()
    for singular, text in sorted(found.texts.items(), key=lambda one: (min(one[1].files), one[0])):
        entry = old.get(singular, polib.POEntry(msgid=singular))
        if not text.plural:
            entry.msgstr, entry.msgstr_plural = entry.msgstr or entry.msgstr_plural.get(0, ""), {}
        elif not entry.msgid_plural:
            entry.msgstr, entry.msgstr_plural = "", {0: entry.msgstr, 1: ""}
        entry.msgid_plural, entry.obsolete = text.plural, False
        entry.occurrences = [(file, "") for file in sorted(text.files)]
        catalogue.append(entry)
    return catalogue


def main(argv: Sequence[str] | None = None) -> int:
    """Update a catalogue, or list what it lacks. Fails if a text cannot be translated."""
    parser = argparse.ArgumentParser(description="Keep a language's catalogue up to date.")
    parser.add_argument("--missing", action="store_true", help="print what is untranslated")
    parser.add_argument("code", help="the language, such as hi")
    parser.add_argument("paths", nargs="*", type=Path, help="with --missing, look only in these")
    arguments = parser.parse_args(argv)
    if arguments.paths and not arguments.missing:
        parser.error("paths go with --missing")
    found = find_texts(arguments.paths or SOURCES)
    catalogue = updated(arguments.code, found)
    lacking = [entry for entry in catalogue if not entry.translated()]
    if arguments.missing:
        blanks = {
            "||".join(filter(None, [entry.msgid, entry.msgid_plural])): (
                ["", ""] if entry.msgid_plural else ""
            )
            for entry in lacking
        }
        print(json.dumps(blanks, ensure_ascii=False, indent=0))
    else:
        catalogue.save(str(CATALOGUES / f"{arguments.code}.po"), newline="\n")
        print(f"{len(catalogue):,} texts, of which {len(lacking):,} are untranslated.")
    for fault in found.faults:
        print(fault, file=sys.stderr)
    return 1 if found.faults else 0


def _begun(code: str) -> polib.POFile:
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = {"Language": code, **NEW_HEADERS, "X-Language-Name": code}
    return catalogue


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in map(Path.resolve, paths):
        yield from sorted(path.rglob("*.*")) if path.is_dir() else [path]


def _read_call(call: ast.Call, file: str, found: Found) -> None:
    name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
    if name in ("tr", "later"):
        forms = call.args[:1]
    elif name == "tr_count":
        forms = call.args[:2]
    elif name in ("counted", "named"):
        forms = call.args[1:3] + [word.value for word in call.keywords if word.arg == "plural"]
    else:
        return
    if any(isinstance(form, ast.JoinedStr | ast.BinOp) for form in forms):
        found.faults.append(f"{file}:{call.lineno}: the text given to {name} is not a literal")
    elif forms and name in ("tr", "later"):
        for text in _literals(forms[0]):
            found.add(file, text)
    elif forms:
        plurals = _literals(forms[1]) if forms[1:] else []
        for place, singular in enumerate(_literals(forms[0])):
            found.add(file, singular, plurals[place] if plurals[place:] else singular + "s")


def _literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return _literals(node.body) + _literals(node.orelse)
    text = node.value if isinstance(node, ast.Constant) else None
    return [text] if isinstance(text, str) and text else []
