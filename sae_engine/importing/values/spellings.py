"""Keeping apart names that differ only in case or spacing."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from sae_engine.importing.cells.column import CellColumn, spread
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.support import later, name_key, tidy

_SEEN = 200
_OF_OLD_FONTS = re.compile(r"[kjqxz;\[\]{}~`]|(?<=[a-z])[A-Z]")
_VOWEL = re.compile(r"[aeiouAEIOU]")


def in_legacy_font(cells: CellColumn) -> bool:
    """Whether the names look like Hindi typed in Kruti Dev or DevLys, where case is another letter.

    The commonest Hindi signs lie on k, j and q, so these outnumber the vowels.
    """
    names = set(cells.texts(spread(np.flatnonzero(cells.typed), _SEEN)))
    text = " ".join(name for name in names if len(name) > 2 and not re.search(r"\d\w*[a-z]", name))
    telling = len(_OF_OLD_FONTS.findall(text))
    return telling > max(len(_VOWEL.findall(text)), 3, len(text) / 8)


def parted(cells: CellColumn, by_spacing: bool) -> tuple[CellColumn, dict[str, str]]:
    """The cells with a number after each spelling that would be merged, and each such new name.

    Names are matched without regard to case wherever they go, so only a number keeps them apart.
    """
    texts = cells.texts(np.arange(cells.length))
    families: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for name in sorted(set(map(tidy, set(texts))) - {""}, reverse=True):
        families[name_key(name)][name if by_spacing else name.replace(" ", "")].append(name)
    numbered = {
        name: f"{alike[0]} ({number})"
        for family in families.values()
        if len(family) > 1
        for number, alike in enumerate(family.values(), 1)
        for name in alike
    }
    if not numbered:
        return cells, {}
    shown = {text: numbered.get(tidy(text), text) for text in set(texts)}
    return CellColumn.of([shown[text] for text in texts], cells.values), numbered


def parting_notes(header: str, numbered: Mapping[str, str]) -> list[Note]:
    """Which names were kept apart."""
    text = later(
        "In “{name}”, names that differ only in case or spacing are kept apart, as a font such as "
        "Kruti Dev needs: {names}. If they are one, choose to merge its spellings."
    )
    names = [f"“{name}”" for name in dict.fromkeys(numbered.values())]
    return [Note(text, name=header, names=Listed(names))] if names else []
