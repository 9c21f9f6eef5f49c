"""What the columns of tables of areas are for: sizes, extents and covariates."""

import re
from dataclasses import replace

import numpy as np

from sae_engine.core.study import Columns, Extent, Study
from sae_engine.frames.area_tables.joined import matches_of
from sae_engine.frames.field.weights import near_enough
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.joining_areas import with_areas_joined
from sae_engine.guessing.area_keys import with_joins
from sae_engine.guessing.headers import noun_in, split_unit, suggests, unit_of_measure
from sae_engine.support.vocabulary import any_of, mentions, ranks, words_of

_HECTARES = (1.0, 0.40468564224, 100.0, 1e-4)
"""In each of the vocabulary's `measure_of_area`."""
_MULTIPLES = (1e2, 1e3, 1e5, 1e6)
"""Each of its `multiple`."""


def amounts_of_areas(study: Study, inputs: Inputs) -> list[str]:
    """The columns of numbers that the tables of areas bring, less their codes."""
    keys = {(join.table, header) for join in study.joins for _, header in join.keys}
    return [
        name
        for name, (table, header) in inputs.added.items()
        if table.type_of(header) in ("number", "yes-no", "category") and table.is_numeric(header)
        if (table.name, header) not in keys and not suggests(header, "id")
    ]


def shows_a_sample(inputs: Inputs) -> bool:
    """Whether the tables of areas tell of more than the main table has: areas, units or land."""
    study = with_joins(Study(), inputs)
    matches = matches_of(with_areas_joined(study, inputs).table)
    if any(len(match.spare) > len(match.lost()) for match in matches):
        return True
    rates = [name for name in inputs.table.columns if suggests(name, "rate")]
    return bool(size_among(study, inputs, "")) or any(extent_for(study, inputs, y) for y in rates)


def size_among(study: Study, inputs: Inputs, weight: str) -> str:
    """A column that counts the units: as the weights show; or, with none, as its header does."""
    table, units = inputs.table, {*map(noun_in, inputs.table.columns)}
    for name in amounts_of_areas(study, inputs):
        home, header = inputs.added[name]
        values, noun = home.reading(header).values, noun_in(header.removesuffix("s"))
        counts = suggests(header, "size") or mentions(header, "counted_units")
        if not counts or not home.is_whole(header) or np.nansum(values) < 2 * len(table):
            continue
        if table.is_numeric(weight):
            if near_enough(np.nansum(table.reading(weight).values), np.nansum(values)):
                return name
        elif noun is None or not noun.is_usual or (noun in units and not _repeats(inputs, noun)):
            return name
    return ""


def _repeats(inputs: Inputs, noun: object) -> bool:
    """Whether the things stand on several rows each, and so are not the units."""
    table = inputs.table
    own = (name for name in table.columns if noun_in(name) == noun and suggests(name, "settlement"))
    return any(1.5 * len(table.labels(name).names) <= len(table) for name in own)


def extent_for(study: Study, inputs: Inputs, y: str) -> str:
    """For a yield: the one column of land, or the one that shares most words with its header."""
    per = split_unit(inputs.header(study.columns.per))[1] or split_unit(y)[1].partition("/")[2]
    if not (_hectares(per) or mentions(y, "yield")):
        return ""
    land = [name for name in amounts_of_areas(study, inputs) if _is_land(inputs, name)]
    own = {*words_of(split_unit(y)[0])}
    shared = [len(own.intersection(words_of(split_unit(name)[0]))) for name in land]
    return land[shared.index(max(shared))] if land and shared.count(max(shared)) == 1 else ""


def _is_land(inputs: Inputs, name: str) -> bool:
    home, header = inputs.added[name]
    worded = mentions(header, "land") or mentions(unit_of_measure(home, header), "extent")
    return worded and not suggests(header, "rate")


def with_area_columns(study: Study, inputs: Inputs, among: list[str], sized: bool) -> Columns:
    """The columns with a size, if one is wanted, and the covariates from `among`.

    How large an area is says little of its mean, so counts and land are no covariates.
    """
    columns = study.columns
    size = columns.size or (size_among(study, inputs, columns.weight) if sized else "")
    x = [
        name
        for name in among
        if name != size and not (suggests(name, "size") or _is_land(inputs, name))
        if inputs.added[name][0].cells(inputs.added[name][1]).filled.all()
    ]
    return replace(columns, size=size, x=tuple(dict.fromkeys((*columns.x, *x))))


def extent_of(inputs: Inputs, column: str, y: str, unit: str) -> Extent:
    """What y in some `unit` gives, times a column. Land is converted to the unit that y is per."""
    slashed = re.sub(f" {any_of('per')} ", "/", unit)
    home, (above, _, below) = inputs.home(column), slashed.rpartition("/")
    own = unit_of_measure(*home) if home else ""
    production = mentions(y, "yield") or bool(_hectares(below))
    extent = Extent(inputs.header(column), 1.0, own, "", production)
    if _hectares(own) and _hectares(below):
        factor = _hectares(own) / _hectares(below)
        return replace(extent, factor=factor, unit=own if factor == 1 else below, product=above)
    if not (above and own) or words_of(own) == words_of(below):
        return replace(extent, product=above if own else "")
    return replace(extent, product=f"{unit} × {own}", doubtful=True)


def _hectares(unit: str) -> float:
    """How many one of a unit is; 0 if it is no known measure of land."""
    pattern = f"(?:({any_of('multiple')}) )?({any_of('measure_of_area')})"
    if not (found := re.fullmatch(pattern, " ".join(words_of(unit)))):
        return 0.0
    times = _MULTIPLES[ranks("multiple")[found[1]]] if found[1] else 1
    return times * _HECTARES[ranks("measure_of_area")[found[2]]]
