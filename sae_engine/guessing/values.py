"""What a column's values suggest: codes for no answer, and weights that are no counts."""

import re
from collections.abc import Sequence

import numpy as np

from sae_engine.frames.answers import answers_in, is_categorical
from sae_engine.importing import Table
from sae_engine.importing.values.column_types import NO, YES
from sae_engine.support import Flags, Floats, Ints, name_key
from sae_engine.support.vocabulary import mentions

_CODE = re.compile(r"[789]|9+[4-9]|(\d)\1{2,}|88|77|9+\.9*[6-9]")
_FEW_CODES = 5
"""Answers coded from 1 to this leave 7, 8 and 9 for no answer."""
_LEAST_HEAP, _MOST_CODES = 5, 12
_LARGEST_WEIGHT, _LARGEST_WHOLE_WEIGHT, _MOST_UNITS = 50_000, 2_000, 2e9


def heaped_codes(values: Floats) -> list[str]:
    """The values that are spelt like codes, and stand apart from the others."""
    found, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    like = np.zeros(len(found), bool)
    for at in {*np.flatnonzero(counts > 1).tolist()[-1000:], *range(len(found))[-_MOST_CODES:]}:
        like[at] = bool(_CODE.fullmatch(f"{found[at]:.10g}"))
    if counts[~like].sum() < _LEAST_HEAP:
        return []
    apart = (
        _beyond_a_gap(found, counts, like)
        | _in_heaps(found, counts, like)
        | _below_zero(found, counts)
    )
    return [f"{value:.10g}" for value in found[apart]]


def _top_tenth(found: Floats, counts: Ints) -> float:
    return float(found[np.searchsorted(counts.cumsum(), 0.9 * counts.sum())])


def _beyond_a_gap(found: Floats, counts: Ints, like: Flags) -> Flags:
    """The highest, past a gap wider than the top tenth of the rest; a single one, far past."""
    for cut in range(np.flatnonzero(~like)[-1] + 1, len(found)):
        least, top = found[cut], found[cut - 1]
        if least < 10:
            apart = (
                top <= _FEW_CODES and least > top + 2 and found[-1] > 7 and not (found % 1).any()
            )
        else:
            apart = least - top > top - _top_tenth(found[:cut], counts[:cut]) + 1
        if apart and (counts[cut:].sum() > 1 or least > 3 * top):
            return found >= least
    return np.zeros(len(found), bool)


def _in_heaps(found: Floats, counts: Ints, like: Flags) -> Flags:
    """High ones that are twice as common as all the other values within a tenth of them."""
    heaps = (
        like & (counts >= _LEAST_HEAP) & (found > max(10, _top_tenth(found[~like], counts[~like])))
    )
    for at in np.flatnonzero(heaps):
        heaps[at] = counts[at] >= 2 * counts[~like & (abs(found / found[at] - 1) <= 0.1)].sum()
    return heaps


def _below_zero(found: Floats, counts: Ints) -> Flags:
    """A few whole negative numbers that recur among amounts which never are negative otherwise."""
    below = found < 0
    amounts = (~below).sum() > 10 or found[0] <= -7
    return below & (
        below.sum() <= 3 and counts[below].sum() > 2 and not (found[below] % 1).any() and amounts
    )


def beside_yes_and_no(tables: Sequence[Table], column: str) -> list[str]:
    """The other answers of a column that holds both Yes and No."""
    worded = [table for table in tables if is_categorical(table, column)]
    answers = {name_key(answer): answer for answer in answers_in(worded, column)}
    others = [answer for key, answer in answers.items() if key not in YES | NO]
    return others if answers.keys() & YES and answers.keys() & NO else []


def non_answers(tables: Sequence[Table], column: str) -> list[str]:
    """Among a column's categories: words such as `Refused`, and codes such as a stray 9."""
    answers = answers_in(tables, column)
    numbers = [answer for answer in answers if answer.isdecimal()]
    if len(numbers) == len(answers):
        every = [table.reading(column).values for table in tables if table.has(column)]
        return heaped_codes(np.concatenate([[], *every]))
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
        or (varied and (scaled or (mean >= _LARGEST_WHOLE_WEIGHT and not (weights % 1).any())))
        or np.mean(weights < 1) > 0.1
    )
