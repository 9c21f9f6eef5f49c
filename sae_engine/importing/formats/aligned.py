"""Text whose columns are lined up with spaces, so that a name may hold one and a cell be blank."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator

_WORD = re.compile(r"\S+")


def column_edges(head: list[str]) -> list[int]:
    """Where each column but the first starts; none unless two spaces part them on every line."""
    filled = [line.rstrip() for line in head if any(map(str.isalnum, line))]
    lines = [line for line in filled if "  " in line.lstrip()]
    if len(lines) < max(3, 0.7 * len(filled)) or any('"' in line for line in lines):
        return []
    written = {at for line in lines for at, character in enumerate(line) if character != " "}
    return [at for at in sorted(written)[1:] if not {at - 1, at - 2} & written]


def aligned_records(lines: Iterable[str], edges: list[int]) -> Iterator[list[str]]:
    """Each word goes to the column in which it ends. A title stays whole."""
    for line in lines:
        cells = [""] * (len(edges) + 1)
        if "  " not in line.strip() and line.strip():
            cells[bisect(edges, len(line) - len(line.lstrip()))] = line.strip()
        else:
            for word in _WORD.finditer(line):
                at = bisect(edges, word.end() - 1)
                cells[at] = f"{cells[at]} {word[0]}".lstrip()
        yield cells
