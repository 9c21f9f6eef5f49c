"""Which columns of a list are seasons of the same thing."""

from dataclasses import replace

from sae_engine.core.study import Study
from sae_engine.guessing.columns import blank_share
from sae_engine.guessing.headers import is_last_season
from sae_engine.importing import Table
from sae_engine.support import natural_key

_MOST_BLANK_IN_A_CENSUS = 0.3


def newer_census(table: Table, x: str) -> str:
    """The latest column that holds the same as `x` for nearly every unit; else `x` itself."""
    later = [name for name in _seasons(table) if is_last_season(name, x)]
    return (x, *(n for n in later if blank_share(table, n) <= _MOST_BLANK_IN_A_CENSUS))[-1]


def as_register(study: Study, table: Table) -> Study:
    """The study of a list's latest season, if several are blank outside their samples."""
    columns, seasons = study.columns, _seasons(table)
    same = [
        n
        for n in seasons
        if n == columns.y or is_last_season(n, columns.y) or is_last_season(columns.y, n)
    ]
    sparse = [n for n in same if _MOST_BLANK_IN_A_CENSUS < blank_share(table, n) < 1]
    full = [n for n in same if sparse and n not in sparse and is_last_season(sparse[-1], n)]
    census = [name for name in full if blank_share(table, name) < 1][-1:]
    earlier = [name for name in sparse[:-1] if not census or is_last_season(name, census[0])]
    if not earlier:
        return study
    return replace(
        study,
        columns=replace(columns, y=sparse[-1], x=tuple(census) or columns.x),
        variables=replace(study.variables, earlier=tuple((sparse[-1], name) for name in earlier)),
    )


def _seasons(table: Table) -> list[str]:
    return sorted(filter(table.is_numeric, table.columns), key=natural_key)
