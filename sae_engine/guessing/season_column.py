"""The column of seasons, in a table of direct estimates that repeats its domains."""

from collections.abc import Sequence

import numpy as np

from sae_engine.guessing.headers import headed, season_in
from sae_engine.importing import Table

_MOST_REPEATS = 0.1
"""A few rows that repeat a domain and season are slips, which the reader points out."""


def season_and_domain(table: Table, columns: Sequence[str]) -> tuple[str, str]:
    """A column headed like seasons, or else of years; and the one whose values it tells apart."""
    roles = ("y", "x", "size", "variance", "standard_error", "effective_n", "weight")
    free = [name for name in columns if not any(headed(role, [name]) for role in roles)]
    names = [*headed("domain", free), *(name for name in free if not table.is_numeric(name))]
    names += headed("id", free)
    seasons = headed("season", columns) or [name for name in free if _holds_years(table, name)]
    pairs = ((season, name) for season in seasons for name in names if name not in seasons)
    return next((pair for pair in pairs if _tells_apart(table, *pair)), ("", ""))


def _holds_years(table: Table, column: str) -> bool:
    cells = [cell for cell in table.text(column)[:200] if cell]
    return bool(cells) and all(season_in(cell) and "." not in cell for cell in cells)


def _tells_apart(table: Table, season: str, domain: str) -> bool:
    seasons, domains = (table.labels(name) for name in (season, domain))
    cells = len(np.unique((domains.codes + 1) * (len(seasons.names) + 1) + seasons.codes + 1))
    repeated = 4 * len(domains.names) <= 3 * len(table)
    filled = 4 * cells >= len(seasons.names) * len(domains.names)
    return repeated and filled and len(table) - cells <= max(1, _MOST_REPEATS * len(table))
