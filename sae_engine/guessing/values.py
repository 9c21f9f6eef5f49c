"""What a column's values suggest: codes for no answer, and weights that are no counts."""

import re
from collections.abc import Sequence

import numpy as np

from sae_engine.frames.answers import answers_in
from sae_engine.importing import Table
from sae_engine.importing.values.column_types import NO, YES
from sae_engine.support import Floats, name_key
from sae_engine.support.vocabulary import mentions

_CODE = re.compile(r"[789]|9+[4-9]|8{2,}|7{2,}|9+\.9+[6-8]?")
_FEW_CODES = 5
"""Answers coded from 1 to this leave 7, 8 and 9 for no answer."""
_LARGEST_WEIGHT, _MOST_UNITS = 50_000, 2e9


def heaped_codes(values: Floats) -> list[tuple[str, int]]:
    """The highest values, with their counts, if they are spelt like codes and stand apart.

    They must lie beyond a gap wider than the top tenth of the others, or be heaped far above
    their neighbours. A single one must be over three times any other value.
    """
    found, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    texts, first = [f"{value:.10g}" for value in found[-12:]], len(found)
    while (
        first > 1
        and len(found) - first < len(texts)
        and _CODE.fullmatch(texts[first - 1 - len(found)])
    ):
        first -= 1
    for cut in range(first, len(found)):
        least, top, heap = found[cut], found[cut - 1], counts[cut:]
        tenth = found[np.searchsorted(counts[:cut].cumsum(), 0.9 * counts[:cut].sum())]
        if least < 10:
            apart = top <= _FEW_CODES and least > top + 2 and (found % 1 == 0).all()
        else:
            near = counts[:cut][found[:cut] >= 0.9 * least].sum()
            apart = least - top > top - tenth + 1 or heap.min() >= max(5, 2 * near)
        if apart and counts[:cut].sum() >= 5 and (heap.sum() > 1 or least > 3 * top):
            return list(zip(texts[cut - len(found) :], heap.tolist(), strict=True))
    return []


def non_answers(tables: Sequence[Table], column: str) -> list[str]:
    """Among a column's categories: words such as `Refused`, and codes such as a stray 9."""
    answers = answers_in(tables, column)
    numbers = [answer for answer in answers if answer.isdecimal()]
    if len(numbers) == len(answers):
        every = [table.reading(column).values for table in tables if table.has(column)]
        return [code for code, _ in heaped_codes(np.concatenate([[], *every]))]
    codes = numbers if all(map(_CODE.fullmatch, numbers)) else []
    return [answer for answer in answers if answer in codes or mentions(answer, "no_answer")]


def yes_among(tables: Sequence[Table], column: str) -> str:
    """How a column of words says Yes, if its other answers are No or none; or ""."""
    worded = [t for t in tables if t.has(column) and t.type_of(column) in ("yes-no", "category")]
    worded = [table for table in worded if not table.is_numeric(column)]
    blank = non_answers(worded, column)
    answers = [answer for answer in answers_in(worded, column) if answer not in blank]
    if not answers or not {*map(name_key, answers)} <= {*YES, *NO, "0", "1"}:
        return ""
    return next((answer for answer in answers if name_key(answer) in {*YES, "1"}), "Yes")


def unlike_counts(weights: Floats) -> bool:
    """Whether weights that would give N are too large, too round or too small to be counts."""
    mean, varied = weights.mean(), np.ptp(weights) > 0
    power = 10.0 ** round(np.log10(mean))
    scaled = power > 1 and abs(mean / power - 1) < (5e-3 if power > 100 else 1e-5)
    return bool(
        mean >= _LARGEST_WEIGHT
        or weights.sum() > _MOST_UNITS
        or (varied and (scaled or (weights % 1000 == 0).all()))
        or np.mean(weights < 1) > 0.1
    )
