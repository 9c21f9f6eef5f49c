"""Making one distinct name for each column out of the header's cells."""

from collections.abc import Sequence

from sae_engine.importing.cells.notes import Listed, Note, refusal
from sae_engine.importing.cells.sheet import Sheet, column_letter
from sae_engine.support import (
    InputError,
    either,
    later,
    name_key,
    near_matches,
    quoted,
    tidy,
    tr,
)


def header_texts(sheet: Sheet, header_rows: Sequence[int]) -> list[str]:
    """Each column's header cells joined from top to bottom; empty where there are none."""
    levels = [list(map(tidy, cells)) for cells in sheet.shown(header_rows)]
    merges = [merge for merge in sheet.merges if merge.top in header_rows]
    for merge in merges:
        level = levels[header_rows.index(merge.top)]
        for position in range(merge.left + 1, merge.right + 1):
            if any(lower[position] for lower in levels[header_rows.index(merge.top) + 1 :]):
                level[position] = level[merge.left]
    if not any(merge.right > merge.left for merge in merges):
        _spread_rightwards(levels)
    return [
        " ".join(dict.fromkeys(level[position] for level in levels if level[position]))
        for position in range(len(sheet.columns))
    ]


def distinct_names(texts: Sequence[str], positions: Sequence[int]) -> tuple[list[str], list[Note]]:
    """A different name for each column (`N` differs from `n`), and notes on any made up."""
    written = set(texts)
    taken: set[str] = set()
    names, unnamed, renamed = [], [], []
    for text, position in zip(texts, positions, strict=True):
        name = stem = text if name_key(text) else f"Column {column_letter(position)}"
        number = 1
        while name in taken or (name != text and name in written):
            number += 1
            name = f"{stem} ({number})"
        if stem != text:
            unnamed.append(f"“{name}”")
        elif name != text:
            renamed.append(f"“{name}”")
        taken.add(name)
        names.append(name)
    notes = []
    if unnamed:
        notes.append(
            Note(
                later("Columns without a header were named {names}."),
                names=Listed(unnamed),
                cure=Note(later("If they have one, check the header row.")),
            )
        )
    if renamed:
        notes.append(
            Note(
                later("Headers that stand more than once were numbered: {names}."),
                names=Listed(renamed),
            )
        )
    if len(renamed) >= max(len(names) / 2, 2):
        notes.append(
            Note(
                later(
                    "If this is one list printed in panels side by side, put the panels under each "
                    "other in the file: as it stands, a row counts as one unit."
                )
            )
        )
    return names, notes


def _spread_rightwards(levels: list[list[str]]) -> None:
    """Carry a heading over the sub-headings to its right, as it stood before a merge was lost."""
    for depth, level in enumerate(levels[:-1]):
        lower = levels[depth + 1 :]
        for position in range(1, len(level)):
            under = all(any(row[at] for row in lower) for at in (position - 1, position))
            same_parent = all(row[position] == row[position - 1] for row in levels[:depth])
            if not level[position] and under and same_parent:
                level[position] = level[position - 1]


def missing_column(name: str, file: str, columns: Sequence[str], setting: str) -> InputError:
    """The error for a name that is no header."""
    near = either([quoted(match, 24) for match in near_matches(name, columns)])
    others = Note(later("Choose one of {names}."), names=Listed([*map(quoted, columns)], 20))
    note = Note(
        later("There is no column {name} in {file}."),
        name=quoted(name),
        file=file,
        cure=Note(tr("Did you mean {names}?", names=near), cure=others) if near else others,
    )
    return refusal("missing-column", note, setting)
