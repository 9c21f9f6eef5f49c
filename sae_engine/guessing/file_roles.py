"""Which of several files is the list, which the sample, and which have a row for each area."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.area_keys import keys_of, with_joins
from sae_engine.guessing.columns import guess_shape, real_code
from sae_engine.guessing.headers import mean_of
from sae_engine.importing import Table
from sae_engine.support import name_key


def sorted_out(tables: Sequence[Table]) -> Inputs | None:
    """The tables in their roles, whatever their order; None if they do not belong together."""
    by_size = sorted(
        tables, key=lambda table: (not _holds_estimates(table), -len(table), table.name)
    )
    for main in by_size:
        others = [table for table in by_size if table is not main]
        samples = [table for table in others if _is_sample_of(main, table)]
        inputs = Inputs(main).with_tables([main, *samples])
        if (found := with_tables_of_areas(inputs, [t for t in others if t not in samples])) is None:
            continue
        means = [table for table in found.areas if _has_means_of(table, main)]
        if means and not samples:
            rest = tuple(table for table in found.areas if table is not means[0])
            return Inputs(means[0], main, areas=rest)
        return found
    return None


def with_tables_of_areas(inputs: Inputs, tables: Sequence[Table]) -> Inputs | None:
    """The inputs with these too, if each describes their areas. One may join through another."""
    names = {table.name for table in tables}
    kept = tuple(table for table in inputs.areas if table.name not in names)
    if any(_holds_estimates(table) or _same_columns(table, inputs.table) for table in tables):
        return None
    widest_first = sorted(tables, key=lambda table: (-len(table.columns), table.name))
    for order in permutations(widest_first) if len(tables) < 4 else [widest_first]:
        found = replace(inputs, areas=(*kept, *order))
        joins = with_joins(Study(), found).joins[len(kept) :]
        if all(
            join.keys and _is_no_finer(table, join.keys[0][1], found, join.keys[0][0])
            for table, join in zip(order, joins, strict=True)
        ):
            return found
    return None


def _is_no_finer(table: Table, key: str, inputs: Inputs, column: str) -> bool:
    """A table with several rows to most areas, beside one with a row to each, is the main one."""
    home = inputs.home(column)
    assert home is not None
    own, other = (
        len(table) / len(table.labels(key).names),
        len(home[0]) / len(home[0].labels(home[1]).names),
    )
    return own < 1.5 or own < other


def _holds_estimates(table: Table) -> bool:
    return guess_shape(Inputs(table), None) in ("areas", "summaries")


def _same_columns(one: Table, other: Table) -> bool:
    return {*map(name_key, one.columns)} == {*map(name_key, other.columns)}


def _is_sample_of(frame: Table, table: Table) -> bool:
    """Whether it names some of a list's units, once each."""
    code = real_code(frame) or (keys_of(frame, table) or [("", "")])[0][0]
    if not (frame.has(code) and table.has(code) and len(table) < len(frame)):
        return False
    return all(len(each.labels(code).names) > 0.95 * len(each) for each in (frame, table))


def _has_means_of(table: Table, sample: Table) -> bool:
    """Whether it gives the domains' sizes, and their means of a column that the sample has too."""
    own = [name for name in sample.columns if sample.type_of(name) == "number"]
    numbers = (name for name in table.columns if table.type_of(name) == "number")
    means = any(mean_of(name, own) or name in own for name in numbers if not table.is_whole(name))
    return means and guess_shape(Inputs(table, sample), "estimate") in ("domains", "kinds")
