"""Units that were visited in the place of selected ones."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.study import Study
from sae_engine.frames.field.joining import id_key
from sae_engine.importing import Table
from sae_engine.support import Flags, InputError, Ints, later, name_key, tr
from sae_engine.support.language import in_every_language

INSTEAD = later("Code of any substitute")
"""The heading of the field sheet's column."""


def declared(study: Study, frame: Table, sheets: Sequence[Table]) -> dict[str, str]:
    """The id of each substitute, by the key of the unit that it stands in for.

    A sheet may give its name in place of its id, if that tells it within the unit's domain.
    """
    pairs, column = dict[str, str](), study.columns.id
    for sheet in (sheet for sheet in sheets if sheet.has(column)):
        for header in filter(sheet.has, in_every_language(INSTEAD)):
            pairs |= dict(zip(sheet.text(column), sheet.text(header), strict=True))
    pairs = {id_key(old): new.strip() for old, new in (*pairs.items(), *(study.substitutes or ()))}
    pairs = {old: new for old, new in pairs.items() if new and id_key(new) != old}
    row_of = {id_key(own): row for row, own in enumerate(frame.text(column, "id"))} if pairs else {}
    if unknown := [old for old in pairs if old not in row_of]:
        message = tr("There is no unit “{id}” to stand in for. Correct its id.", id=unknown[0])
        raise InputError("unknown-ids", message, "sample")
    return {
        old: new if id_key(new) in row_of else (*called(study, frame, new, row_of[old]), new)[0]
        for old, new in pairs.items()
    }


def called(study: Study, frame: Table, name: str, near: int) -> list[str]:
    """The id of the one unit of this name in the same domain as row `near`, if there is one."""
    columns, found = study.columns, np.zeros(len(frame), bool)
    for label in filter(frame.has, columns.labels):
        labels = frame.labels(label)
        found |= np.array([*(name_key(n) == name_key(name) for n in labels.names), False])[
            labels.codes
        ]
    if frame.has(columns.domain):
        found &= (codes := frame.labels(columns.domain).codes) == codes[near]
    return frame.text(columns.id)[found].tolist() if found.sum() == 1 else []


def swaps(
    ids: Sequence[str], instead: dict[str, str], marked: Flags, in_sheets: Flags, domain: Ints
) -> list[tuple[int, int]]:
    """(selected unit, its substitute), among the frame's units.

    Beyond those declared, a unit that was not selected stands in for one of its domain whose line
    is gone from the sheets.
    """
    place = {id_key(own): unit for unit, own in enumerate(ids)} if instead else {}
    found = [(place[o], place[id_key(n)]) for o, n in instead.items() if {o, id_key(n)} <= {*place}]
    gone, extra = marked & ~in_sheets, in_sheets & ~marked
    for old, new in found:
        if marked[new]:
            message = tr(
                "“{new}” is in the sample already, so it cannot stand in for “{old}”. Correct the "
                "id, or leave the value blank.",
                new=ids[new],
                old=ids[old],
            )
            raise InputError("bad-substitute", message, "sample")
        gone[old] = extra[new] = False
    for new in np.flatnonzero(extra).tolist():
        for old in np.flatnonzero(gone & (domain == domain[new]))[:1].tolist():
            found.append((old, new))
            gone[old] = False
    return found
