"""Value labels, and when the codes behind them are amounts."""

import re
from collections.abc import Mapping, Sequence
from numbers import Real

import numpy as np

from sae_engine.importing.cells.column import CellColumn, number_text
from sae_engine.importing.cells.notes import Listed, Note
from sae_engine.importing.values.number_spelling import is_number, read_number
from sae_engine.support import later, name_key
from sae_engine.support.vocabulary import mentions, ranks, terms, words_of

_FIGURE = re.compile(r"-?\d+(?:\.\d+)?")


def codes_behind(labels: Sequence[tuple[str, object]]) -> tuple[tuple[str, float], ...]:
    """The labels in words, with their codes; none if the labels are the numbers, as years are."""
    coded = [(text, float(code)) for text, code in labels if isinstance(code, Real)]
    if any(is_number(text) and read_number(text, ".") != code for text, code in coded):
        return ()
    return tuple((text, code) for text, code in coded if not is_number(text))


def amounts_among(
    labels: Mapping[str, float], cells: CellColumn, wanted: bool
) -> dict[str, float] | None:
    """The labels to be read as their codes; None for a column of categories.

    A column holds amounts if more of its different answers are bare numbers, or say their own
    code, than are anything else. Only where that fails, and numbers are `wanted` all the same,
    is any other label read as its code; one such as “Don't know” never is.
    """
    answers = {t: code for t, code in labels.items() if not mentions(t, "label_of_no_amount")}
    own = {text: code for text, code in answers.items() if _says(text) == code}
    bare = 0 if cells.values is None else len(np.unique(cells.values[~np.isnan(cells.values)]))
    if len(own) + bare > max(len(answers) - len(own), 1):
        return own
    return answers if wanted else None


def with_codes(
    header: str, cells: CellColumn, amounts: Mapping[str, float], markers: Mapping[str, str]
) -> tuple[CellColumn, list[Note]]:
    """The cells with codes for those labels, except any that the user has given a meaning."""
    marked = {name_key(text) for text, meaning in markers.items() if meaning != "number"}
    amounts = {text: code for text, code in amounts.items() if name_key(text) not in marked}
    if not amounts:
        return cells, []
    texts = cells.texts(np.arange(cells.length))
    values = np.array([amounts.get(text, np.nan) for text in texts])
    if cells.values is not None:
        values = np.where(np.isnan(values), cells.values, values)
    pairs = [f"“{text}” = {number_text(code)}" for text, code in amounts.items()]
    note = Note(
        later(
            "In “{name}”, labels were read as their codes: {labels}. If they are no amounts, "
            "set the column's type to Category."
        ),
        name=header,
        labels=Listed(pairs),
    )
    return CellColumn.of(["" if text in amounts else text for text in texts], values), [note]


def _says(label: str) -> float | None:
    """The number in `TWO`, `95+` or `5 or more`; none in `Ward 2` or `1. Hills`."""
    figures, numerals = _FIGURE.findall(label), ranks("numeral")
    words = [w for w in words_of(_FIGURE.sub(" ", label)) if w not in terms("beside_numeral")]
    if figures:
        return float(figures[0]) if len(figures) == 1 and not words else None
    return numerals.get(" ".join(words))
