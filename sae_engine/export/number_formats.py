"""How numbers are shown: the same digits in the window, the workbook and the text."""

import math
from dataclasses import dataclass

import numpy as np

from sae_engine.core.report import Column, Guide
from sae_engine.support import Floats, current_locale, digits, shortened

NO_VALUE = "–"
SCIENTIFIC = -1
"""In place of a number of decimals: show a power of ten."""

_SMALLEST, _LARGEST = 1e-6, 1e15
_SAMPLE = 2_000
_PAIR = r"##\,"


@dataclass(frozen=True)
class NumberFormat:
    """The format of one column of numbers."""

    kind: str
    decimals: int

    def places(self, value: float) -> int:
        """The decimals for one value: the column's, or more where those would hide its digits."""
        size = abs(value) * (100 if self.kind == "share" else 1)
        if size == 0 or not math.isfinite(size):
            return self.decimals
        if size >= _LARGEST:
            return SCIENTIFIC
        if self.kind == "percent" or size >= 10.0 ** (1 - self.decimals):
            return self.decimals
        if self.kind == "count" and size == int(size):
            return 0
        return SCIENTIFIC if size < _SMALLEST else 1 - math.floor(math.log10(size))

    def text(self, value: float) -> str:
        """The value as it is read."""
        if math.isnan(value):
            return NO_VALUE
        if math.isinf(value):
            return "∞" if value > 0 else "-∞"
        places = self.places(value)
        if places == SCIENTIFIC:
            return f"{value:.2e}"
        return digits(value, f"z,.{places}{'%' if self.kind == 'share' else 'f'}")

    def excel(self, places: int, pairs: int = 0) -> str:
        """Excel's format code for a value with so many decimals, and its `lakh_pairs`."""
        if places == SCIENTIFIC:
            return "0.00E+00"
        end = ("." + "0" * places).rstrip(".")
        if self.kind == "share" or not current_locale().lakh:
            return f"#,##0{end}{'%' * (self.kind == 'share')}"
        if pairs:
            return f"{_PAIR * pairs}##0{end}"
        # The small values come first: in the last section, LibreOffice drops a minus sign.
        return f"[<100000]#,##0{end};[<10000000]{_PAIR * 2}##0{end};{_PAIR * 3}##0{end}"


def lakh_pairs(value: float) -> int:
    """The pairs of digits before the last three, for a value that needs a format of its own.

    Excel allows a format two conditions, which serve from minus one lakh up to a hundred crore.
    """
    if -1e5 < value < 1e9 or not math.isfinite(value) or not current_locale().lakh:
        return 0
    return (len(str(int(abs(value)))) - 2) // 2


def number_format(values: Floats, kind: str = "number") -> NumberFormat:
    """Choose decimals that give a typical value three or four digits."""
    if kind in ("percent", "share"):
        return NumberFormat(kind, 1)
    some = values[:: len(values) // _SAMPLE + 1]
    sizes = np.abs(some[np.isfinite(some)])
    if kind == "count" or np.all(sizes == np.floor(sizes)):
        return NumberFormat("count", 0)
    sizes = sizes[sizes >= _SMALLEST]
    if not len(sizes):
        return NumberFormat(kind, 0)
    power = math.floor(math.log10(np.median(sizes)))
    return NumberFormat(kind, min(max(3 - power if power > 0 else 2 - power, 0), 6))


def column_format(column: Column) -> NumberFormat | None:
    """The format of a column's numbers; None if it holds text."""
    return None if holds_text(column) else number_format(column.values, column.kind)


def number_text(value: float) -> str:
    """One number on its own, to three or four digits, with thousands separators."""
    return number_format(np.array([value], dtype=float)).text(value)


def exact_text(value: float, kind: str) -> str:
    """A number at full precision, for another program to read; empty for no value."""
    if math.isnan(value):
        return ""
    value = float(value)
    return str(int(value)) if kind == "count" and value.is_integer() else repr(value)


def holds_text(column: Column) -> bool:
    """Whether a column's values are strings."""
    return column.kind in ("text", "entry", "remark")


def cell_texts(column: Column, rows: slice) -> list[str]:
    """Some of a column's cells, as they are read."""
    if holds_text(column):
        return [str(value) for value in column.values[rows]]
    shown = number_format(column.values, column.kind)
    return [shown.text(value) for value in column.values[rows].tolist()]


def longest_texts(column: Column) -> list[str]:
    """The cells that may need most room, from the extremes and an even sample of the rest."""
    most = 10 * _SAMPLE if holds_text(column) else 100
    texts = cell_texts(column, slice(None, None, len(column.values) // most + 1))
    if (shown := column_format(column)) and len(column.values):
        texts += [shown.text(float(end.reduce(column.values))) for end in (np.fmin, np.fmax)]
    return [shortened(text) for text in sorted(dict.fromkeys(texts), key=len)[-30:]] or [""]


def guide_label(guide: Guide) -> str:
    """A guide's name, with its value unless the name gives one."""
    if any(letter.isdigit() for letter in guide.name):
        return guide.name
    value = number_text(guide.value)
    if "." in value and "e" not in value:
        value = value.rstrip("0").rstrip(".")
    return f"{guide.name}: {value}"
