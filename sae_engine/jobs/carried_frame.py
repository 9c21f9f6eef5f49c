"""What a draw hands on to Estimate: as little of the frame as it needs, and its study.

The field sheet travels far, so the frame has no y, and no name, code or label of a unit that was
not selected. Such units keep only their areas, stratum and auxiliaries, and lose their order. The
office's own copy of it names them all, and has the earlier seasons.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.study import CROSSED, Columns, Heading, ListChanges, Rotation, Scope, Study
from sae_engine.designs.registry import kind_of
from sae_engine.frames.field.sample import most_of
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.matching import handed_on
from sae_engine.frames.variables import y_names
from sae_engine.importing.reading import table_from_columns
from sae_engine.importing.table import Table
from sae_engine.jobs.draw import Selection
from sae_engine.jobs.planning import default_estimators
from sae_engine.support import InputError, Ints, name_key
from sae_engine.support.language import in_every_language, later, tr

ROW = later("Row in the frame")
PROBABILITY, REMARKS = later("Inclusion probability"), later("Remarks")
NUMBER = later("Permanent random number")


@dataclass(frozen=True, eq=False)
class CarriedFrame:
    """The selected units come first, in the order of the design's list."""

    table: Table
    study: Study
    selected: Ints
    """The rows of `table` in the order of `Selection.units`."""
    for_all: tuple[str, ...]
    """The columns that are filled in for every unit."""
    team: str


class _Maker:
    """Collects columns, each in the order of the population."""

    def __init__(self, selection: Selection, table: Table, private: bool) -> None:
        self._table, self._rows = table, selection.design.population.rows
        self._chosen = np.isin(np.arange(len(self._rows)), selection.units) | private
        self.made: dict[str, NDArray[Any]] = {}
        self.for_all: list[str] = []

    def add(self, name: str, values: NDArray[Any], for_all: bool = True) -> str:
        if name not in self.made:
            self.made[name] = (
                values if for_all else np.where(self._chosen, values.astype(object), "")
            )
            self.for_all += [name] * for_all
        return name

    def copy(self, column: str, numeric: bool = False, for_all: bool = True) -> str:
        if not column:
            return ""
        values = self._table.reading(column).values if numeric else self._table.text(column)
        return self.add(self._table.find(column), values[self._rows], for_all)

    def unused(self, name: str) -> str:
        printed = (*in_every_language(PROBABILITY), *in_every_language(REMARKS))
        taken = set(map(name_key, (*self.made, *printed)))
        return name if name_key(name) not in taken else self.unused(f"{name} (new)")


def carried_frame(selection: Selection, table: Table, private: bool = False) -> CarriedFrame:
    """The frame with the selected units marked, and a study for Estimate. A `private` one stays
    in the office.
    """
    study, design = selection.study, selection.design
    population, given, choice = design.population, study.columns, design.choice
    maker, gridded = _Maker(selection, table, private), kind_of(choice).on_grid

    def is_y(column: str) -> bool:
        return table.find(column) in [table.find(y) for y in y_names(study) if table.has(y)]

    # Strata come before the domains, whose column may be the same one, renamed.
    stratum = choice.stratum
    if stratum:
        numbered = design.strata.codes + 1
        if not table.has(stratum):  # Several columns, crossed.
            stratum = maker.add(stratum, np.array(design.strata.names, object)[numbered - 1])
        else:
            stratum = maker.add("Stratum", numbered) if is_y(stratum) else maker.copy(stratum)
    measure = choice.size_measure
    if measure and is_y(measure) and table.find(measure) not in map(table.find, given.x):
        message = tr(
            "“{measure}” is both y and the measure of size. Give this season's y a new name.",
            measure=measure,
        )
        raise InputError("size-is-y", message, "size_measure")
    domain = ""
    if given.domain:
        name = table.find(given.domain)
        names = np.array(population.known.names, object)[population.domains.codes]
        domain = maker.add(maker.unused(name) if study.domains.renamed else name, names)
    code, clusters = study.meanings.code, [choice.cluster or ""]
    clusters = clusters if table.has(clusters[0]) else clusters[0].split(CROSSED)
    printed = [
        table.find(name)
        for name in (code, *study.domains.larger, *clusters, *given.labels, given.team)
        if name and not is_y(name)
    ]
    # A column that splits namesakes is a larger area too, once they are told apart.
    splitting = (*(population.known.namesakes or ())[:1], *study.domains.undivided)
    areas = {
        *larger_areas(table, population.rows, population.domains, printed),
        *population.known.levels,
        *(table.find(name) for name in splitting if table.has(name)),
    }
    cluster = choice.cluster
    if drawn := design.layout.clusters:
        numbered = drawn.of_unit[np.argsort(design.layout.order)] + 1
        cluster = maker.add(maker.unused("Cluster number"), numbered)
    own_x = tuple((y, maker.copy(x, True)) for y, x in study.variables.own_x)
    columns = Columns(
        x=tuple(maker.copy(name, True) for name in given.x),
        factors=tuple(maker.copy(name) for name in given.factors),
        domain=domain,
        region=maker.copy(given.region),
        row=maker.copy(given.row, True) if gridded else "",
        column=maker.copy(given.column, True) if gridded else "",
        labels=tuple(maker.copy(name, for_all=name in areas) for name in dict.fromkeys(printed)),
        id=maker.copy(given.id or code, for_all=False)
        or maker.add(maker.unused(tr(ROW)), table.row_numbers[population.rows], False),
    )
    measure = maker.copy(measure, True)
    earlier = [
        (y, maker.copy(name, table.is_numeric(name)))
        for y, name in study.variables.earlier
        if private
    ]
    by = tuple(
        maker.copy(name) if private and table.has(name) else name for name in study.by * private
    )
    rotation = None
    if private and selection.numbers is not None:
        rotation = replace(
            study.rotation or Rotation(), column=maker.add(tr(NUMBER), selection.numbers)
        )
    for_all, marked = tuple(maker.for_all), np.zeros(len(population))
    marked[selection.units] = 1
    columns = replace(
        columns,
        selected=maker.add(maker.unused("Selected by the design"), marked),
        y=maker.unused(given.y.strip() or "y"),
    )
    called = {name_key(y): maker.unused(y.strip() or "y") for y in y_names(study)}
    variables = replace(
        study.variables,
        more=tuple(called.values())[1:],
        own_x=tuple((called[name_key(y)], x) for y, x in own_x if name_key(y) in called),
        earlier=tuple((called[name_key(y)], name) for y, name in earlier if name_key(y) in called),
        times=(),
    )
    rank = population.orders.get(choice.sort_by, np.arange(len(population)))
    order = np.lexsort(
        (
            *population.values[1:],
            design.strata.codes,
            population.domains.codes,
            np.where(marked, rank, len(rank)),
        )
    )
    field_study = Study(
        job="estimate",
        columns=columns,
        domains=replace(study.domains, dropped=(), renamed=(), keep=(), events=()),
        designs=(
            replace(choice, stratum=stratum, sort_by="", size_measure=measure, cluster=cluster),
        ),
        sizes=(str(design.size),),
        seed=study.seed,
        release=study.release,
        heading=Heading(unit=study.heading.unit),
        variables=variables,
        masthead=study.masthead,
        unit_name=study.unit_name,
        census_guessed=not most_of(len(selection.units), len(population)),
        drawn_from=_scope(study, population.known.incomplete),
        by=by,
        rotation=rotation,
        new_units=study.new_units or bool(study.variables.earlier),
        list_changes=study.list_changes if private else ListChanges(),
        substitutes=(),
    )
    field_study = handed_on(study, population.known.names, field_study)
    return CarriedFrame(
        table_from_columns(
            table.name, {name: values[order] for name, values in maker.made.items()}
        ),
        replace(field_study, estimators=study.estimators or default_estimators(field_study)),
        np.argsort(order)[selection.units],
        for_all,
        table.find(given.team) if given.team and not is_y(given.team) else "",
    )


def _scope(study: Study, incomplete: int) -> Scope:
    """A filter's values go along only if they are areas: others could name units."""
    areas = {*map(name_key, study.meanings.areas)}
    kept = (
        (column, values if name_key(column) in areas else ())
        for column, values in study.domains.keep
    )
    own, before = study.domains, study.drawn_from
    return Scope(
        (*before.dropped, *own.dropped),
        (*before.kept, *kept),
        before.incomplete + incomplete,
        (*before.renamed, *own.renamed),
    )
