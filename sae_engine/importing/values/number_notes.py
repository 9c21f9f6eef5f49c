"""Sentences on how the numbers of a column were read."""

import math

from sae_engine.importing.cells.column import number_text
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.cells.options import DECIMAL_MARKS
from sae_engine.importing.values.number_spelling import read_number, undress
from sae_engine.support import later, tr

ANY_NEGATIVE = later("negative")
"""As a marker, it stands for every negative number."""


def marker_name(text: str) -> str:
    """A marker as it is shown: the file's own text, or the word that stands for all negatives."""
    return tr(text) if text == ANY_NEGATIVE else text


def code_note(name: str, text: str, count: int) -> Note:
    """A few negatives, written as `text`, may be a code."""
    return Note.counted(
        count,
        "“{name}” is {text} in {count:,} cell, among values that are otherwise 0 or more. "
        "That may be a code: say whether “{text}” means zero, missing or a real number.",
        "“{name}” is {text} in {count:,} cells, among values that are otherwise 0 or more. "
        "That may be a code: say whether “{text}” means zero, missing or a real number.",
        name=name,
        text=Note(text) if text == ANY_NEGATIVE else text,
    )


def marker_note(name: str, text: str, meaning: str, count: int) -> Note:
    """What a marker was read as."""
    marker = Note(later("“negative”")) if text == ANY_NEGATIVE else f"“{text}”"
    return Note.counted(
        count,
        "In “{name}”, {marker} was read as {meaning} ({count:,} cell).",
        "In “{name}”, {marker} was read as {meaning} ({count:,} cells).",
        name=name,
        marker=marker if text else Note(later("a blank")),
        meaning=Note(meaning),
    )


def two_way_note(name: str, sample: list[str], mark: str) -> list[Note]:
    """A note on the first cell that the other decimal mark would make another number."""
    other = "," if mark == "." else "."
    for text in sample:
        taken, passed_over = read_number(text, mark), read_number(text, other)
        if taken != passed_over and not math.isnan(passed_over):
            return [
                Note(
                    later(
                        "“{name}” could be read two ways: {text} was taken as {taken}, not "
                        "{passed_over}. If that is wrong, set the decimal mark to {mark}."
                    ),
                    name=name,
                    text=text.strip(),
                    taken=number_text(taken),
                    passed_over=number_text(passed_over),
                    mark=Note(DECIMAL_MARKS[other]),
                )
            ]
    return []


def sign_notes(name: str, sample: list[str]) -> list[Note]:
    """Notes on the units and brackets that stand with the numbers."""
    notes = []
    units = sorted({parts[2] for parts in map(undress, sample) if parts and parts[2]})
    if units:
        note = later("In “{name}”, numbers were read without {signs}.")
        if "%" in units:
            note = later("In “{name}”, numbers were read without {signs} (12% is read as 12).")
        notes.append(Note(note, name=name, signs=Listed(units)))
    if bracketed := [text.strip() for text in sample if "(" in text]:
        note = later("In “{name}”, a number in brackets, such as {text}, is negative.")
        cure = Note(later("If the brackets mean something else, remove them in the file."))
        notes.append(Note(note, name=name, text=bracketed[0], cure=cure))
    return notes
