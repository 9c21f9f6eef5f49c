"""The ways in which people write a number."""

import math
import re
import unicodedata
from functools import lru_cache

import numpy as np

from sae_engine.importing.cells.column import BLOCK, BREAK, CellColumn, paced
from sae_engine.support import Floats
from sae_engine.support.vocabulary import any_of

_SIGN = f"(?:[$€£¥₹₨₩₦₱₽₺৳฿¢₫₴₵]|{any_of('currency')})"
_DRESS = re.compile(
    rf"(?P<open>\()?(?P<before>[-+])? ?(?:(?P<lead>{_SIGN}) ?)?(?P<after>[-+])?"
    r"(?P<body>[0-9.,](?:[0-9.,' ]*[0-9.,])?(?:[eE][-+]?[0-9]{1,3})?)"
    rf"(?P<behind>-)? ?(?P<trail>%|/-|{_SIGN})?(?P<close>\))?",
    re.IGNORECASE,
)
_PLAIN_FORMS = str.maketrans(
    dict(zip("−–‐‑’٫٬٪％，．", "----'.,%%,.", strict=True))
    | dict.fromkeys("\u200b\u200e\u200f\ufeff", "")
)
_GROUP_MARKS = {".": ",", ",": "."}


def _body(mark: str, groups: str) -> str:
    """Digits in Western or Indian groups, or in none, then a fraction."""
    grouped = "|".join(
        rf"[1-9][0-9]{{0,2}}(?:[{g}][0-9]{{3}})+|[1-9][0-9]?(?:[{g}][0-9]{{2}})+[{g}][0-9]{{3}}"
        for g in groups
    )
    return (
        rf"(?:(?:[0-9]++|{grouped})(?:[{mark}][0-9]*+)?|[{mark}][0-9]++)(?:[eE][-+]?[0-9]{{1,3}})?"
    )


_BODIES = {mark: re.compile(_body(mark, group + " '")) for mark, group in _GROUP_MARKS.items()}
_SIMPLE_BLOCKS = {
    mark: re.compile(rf"(?:(?: *+-?{_body(mark, group)} *+)?\x00)*+")
    for mark, group in _GROUP_MARKS.items()
}
_BARE = {mark: str.maketrans("", "", f"0123456789-{mark}{BREAK}") for mark in _GROUP_MARKS}


def undress(text: str) -> tuple[str, bool, str] | None:
    """A number's digits and marks, whether it is negative, and its percent or currency sign."""
    if not text.isascii():
        text = "".join(
            str(unicodedata.decimal(letter, letter)) for letter in text.translate(_PLAIN_FORMS)
        )
    text = " ".join(text.split()).removeprefix("'")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    found = _DRESS.fullmatch(text)
    if not found or bool(found["open"]) != bool(found["close"]):
        return None
    signs = [sign for sign in found.group("open", "before", "after", "behind") if sign]
    if len(signs) > 1:
        return None
    unit = found["lead"] or found["trail"] or ""
    return found["body"], signs not in ([], ["+"]), unit


@lru_cache(maxsize=8192)
def read_number(text: str, mark: str) -> float:
    """The number that the text spells with this decimal mark, or NaN."""
    parts = undress(text)
    if not parts or not _BODIES[mark].fullmatch(parts[0]):
        return math.nan
    value = float(_bare(parts[0], mark).replace(" ", "").replace("'", ""))
    if math.isinf(value):
        return math.nan
    return -value if parts[1] else value


def is_number(text: str) -> bool:
    """Whether the text spells a number with either decimal mark."""
    if len(text) < 300 and text.replace(".", "", 1).isdecimal():
        return True
    return not (math.isnan(read_number(text, ".")) and math.isnan(read_number(text, ",")))


def read_numbers(column: CellColumn, mark: str) -> Floats:
    """Every cell's number; NaN where it is blank or spells none."""
    values = np.full(column.length, np.nan) if column.values is None else column.values.copy()
    for index, block in paced(enumerate(column.blocks)):
        if block.strip(BREAK):
            part = values[index * BLOCK : (index + 1) * BLOCK]
            np.copyto(part, _read_block(block, mark), where=np.isnan(part))
    values[np.isinf(values)] = np.nan
    return values


def _read_block(block: str, mark: str) -> Floats:
    """A whole block at once when it has no signs or words in it, else cell by cell."""
    if not block.translate(_BARE[mark]) or _SIMPLE_BLOCKS[mark].fullmatch(block + BREAK):
        try:
            return np.array([cell or "nan" for cell in _bare(block, mark).split(BREAK)], float)
        except ValueError:  # a lone dash, or a date such as 1.2.2024
            pass
    return np.array([read_number(cell, mark) for cell in block.split(BREAK)])


def _bare(text: str, mark: str) -> str:
    return text.replace(_GROUP_MARKS[mark], "").replace(mark, ".")
