"""Each domain's size and means of x, beside a file of the sampled units."""

from itertools import compress

import numpy as np

from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import DesignChoice, Shape, Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.layout import Strata
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.domain_table import DomainTable
from sae_engine.frames.field.building import FoundUnits, Placement, refuse_excess, sized_by_weights
from sae_engine.frames.field.joining import as_in, domain_codes
from sae_engine.frames.field.returns import Returns
from sae_engine.frames.field.sample_rows import SampleRows
from sae_engine.frames.field.weights import Weights
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.row_words import sheet_place
from sae_engine.frames.shapes.reader import DOMAIN, PER, SIZE, WEIGHT, X_MEAN, Reader, Role, X, Y
from sae_engine.frames.variables import indicators
from sae_engine.importing import Table
from sae_engine.support import Floats, InputError, Ints, Memo, later, name_key, tr


class DomainSizes(Reader):
    """`x` holds each domain's means; `y` and the units' own x are in the sample."""

    shape: Shape = "domains"
    row_words, jobs = later("One area: its size and auxiliary means"), ("estimate",)
    takes_sample = has_returns = True

    def roles(self, study: Study) -> dict[str, Role]:
        return {"y": Y, "x": X_MEAN, "domain": DOMAIN, "weight": WEIGHT, "size": SIZE, "per": PER}

    def find(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> FoundUnits:
        return _sample_by_domain(study, target, inputs, self.has_kinds)


class KindCounts(DomainSizes):
    """As a census table gives them: how many units of each domain have each set of auxiliaries."""

    shape, row_words = "kinds", later("One kind of unit in an area, with its count")
    has_kinds = True

    def roles(self, study: Study) -> dict[str, Role]:
        count = Role(
            later("Count"), later("Number of such units"), later("The sampled ones included.")
        )
        return super().roles(study) | {"x": X, "size": count}


def _sample_by_domain(study: Study, target: Target, inputs: Inputs, kinds: bool) -> FoundUnits:
    """A sample with its own x and domain columns, beside a table of domain sizes and means of x."""
    columns, choice, sample = study.columns, designs_in_use(study)[0], inputs.sample
    if sample is None:
        message = tr(
            "A table of areas needs a second file, with a row for each sampled unit. Open one."
        )
        raise InputError("no-sample-file", message, "sample")
    if kind_of(choice).needs_frame:
        message = tr(
            "The {design} design needs the whole list, not a table of areas. Open the list "
            "instead.",
            design=kind_of(choice).label,
        )
        raise InputError("design-needs-units", message, "designs")
    if columns.factors and not kinds:
        message = tr(
            "“{column}” is a category, and a table of areas gives only means. Open the whole list "
            "instead.",
            column=columns.factors[0],
        )
        raise InputError("factor-needs-frame", message, "x")
    source, rows = DomainTable(study, target, inputs.table, kinds=kinds), SampleRows(inputs.samples)
    known, means = source.known, dict(study.meanings.means)
    x_names = [sample.find(means.get(name, name), "x") for name in target.x]
    numbers, codes = [*((name, "x") for name in x_names), (columns.weight, "weight")], []
    for part in rows.parts:
        part.complete([], [(columns.domain, "domain")], study.leave_out_incomplete)
        own = _final_domains(study, source, part.table)
        part.leave_out(own < 0, tr("their area is left out"))
        part.complete(
            numbers, [(name, "x") for name in columns.factors], study.leave_out_incomplete
        )
        codes.append(own[part.used])
    if sample.has(columns.id):
        rows.require_unique(columns.id)
    domain = np.concatenate(codes)
    marks = [mark for name in columns.factors for mark in _marks(source, rows, name)]
    x = np.array([*(rows.numbers(name, "x") for name in x_names), *marks]).reshape(-1, len(domain))

    def place(weights: Weights) -> Placement:
        units = np.flatnonzero(weights.selected)
        refuse_excess(known, domain[units], columns.size)
        _refuse_totals(known, x[:, units])
        strata, taken = _strata(choice, source, rows, domain, weights)
        rank = np.arange(len(domain))
        if choice.sort_by:
            rank = np.argsort(np.argsort(rows.numbers(choice.sort_by, "sort_by"), kind="stable"))
        listed = source.rows
        return Placement(
            known,
            units,
            domain,
            x[:, units],
            strata,
            taken,
            rank[units],
            larger_areas(listed.table, listed.positions, listed.domains(study), [columns.region]),
            kind_of(choice).design_type.block_type,
            1 / taken.weights[strata.codes],
            notes=listed.notes + rows.notes,
        )

    returns = Returns(study, target, rows.sources())
    return FoundUnits(returns, np.ones(len(domain), bool), known.sizes.sum(), place)


def _marks(source: DomainTable, rows: SampleRows, column: str) -> list[Floats]:
    """The sample's marks of the categories that the table has."""
    listed, own = source.rows.partition(column, "x").names, rows.partition(column, "x")
    code = {name_key(name): place for place, name in enumerate(listed)}
    shown = {
        name_key(typed): name_key(there)
        for table in (part.table for part in rows.parts)
        for typed, there in {
            *zip(table.text(column), as_in(source.rows.table, table, column, "x"), strict=True)
        }
    }
    codes = np.array([code.get(shown[name_key(name)], -1) for name in own.names])[own.codes]
    rows.refuse(
        codes < 0, column, "x", later("“{column}” is none of the table's categories in {place}.")
    )
    return [*indicators(Partition(listed, codes), column).values()]


def _refuse_totals(known: DomainFacts, sampled: Floats) -> None:
    """Stop where most of the table's means lie beyond every sampled x, but would not over N."""
    for name, means, x in zip(known.x_names, known.x_means, sampled, strict=True):
        as_given, over_size = (
            np.mean((m < x.min()) | (m > x.max())) for m in (means, means / known.sizes)
        )
        if len(x) >= 5 and as_given >= 0.5 > over_size and np.median(means) > 2 * x.mean() > 0:
            raise InputError(
                "totals-for-means",
                tr(
                    "“{column}” in the table of areas looks like totals: it lies far above the "
                    "sampled values. It must hold means, so divide it by each area's size.",
                    column=name,
                ),
                "x",
            )


def _final_domains(study: Study, source: DomainTable, sample: Table) -> Ints:
    """Each sample row's domain, by its name in the table; −1 where that domain is left out."""
    labels, final = source.rows.table.labels(study.columns.domain), source.rows.domains(study)
    code = dict.fromkeys(map(name_key, labels.names), -1)
    for in_file, domain in zip(labels.codes[source.rows.used], final.codes, strict=True):
        code[name_key(labels.names[in_file])] = int(domain)
    found = domain_codes(sample, study.columns.domain, source.rows.table, code)
    if len(set(labels.codes[source.rows.used])) == len(final):
        return found

    def places(table: Table) -> list[tuple[str, ...]]:
        columns = (study.columns.domain, *study.domains.larger)
        parts = (as_in(source.rows.table, table, column, "levels") for column in columns)
        return [tuple(map(name_key, place)) for place in zip(*parts, strict=True)]

    listed = compress(places(source.rows.table), source.rows.used)
    within = dict(zip(listed, final.codes.tolist(), strict=True))
    own = np.array([within.get(place, -1) for place in places(sample)])
    if (lost := np.flatnonzero((own < 0) & (found >= 0))).size:
        message = tr(
            "In {place}, the area is not in that larger one. Spell both as the table does.",
            place=sheet_place(sample, lost),
        )
        raise InputError("unknown-domains", message, "sample")
    return own


def _strata(
    choice: DesignChoice, source: DomainTable, rows: SampleRows, domain: Ints, weights: Weights
) -> tuple[Partition, Strata]:
    """Strata made of whole domains; or, given weights, any column of the sample."""
    known, units = source.known, weights.selected
    if choice.stratum and weights.values is not None and not source.rows.table.has(choice.stratum):
        for part in rows.parts:
            part.complete([], [(choice.stratum, "stratum")], False)
        every = rows.partition(choice.stratum, "stratum")
        by_unit = Partition.of_codes(every.names, every.codes[units])
        return by_unit, sized_by_weights(by_unit, weights.values[units], len(known.names))
    if choice.stratum:
        held = source.strata(choice.stratum)
    elif choice.stratum is None and kind_of(choice).stratified_by_default:
        held = Partition(known.names, np.arange(len(known.names)))
    else:
        held = Partition.single(len(known.names))
    by_unit = Partition(held.names, held.codes[domain[units]])
    return by_unit, Strata(held.sum(known.sizes).astype(np.intp), by_unit.sizes, held.codes)
