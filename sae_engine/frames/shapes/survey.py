"""A survey by itself: a row for each sampled unit, whose weights give the domains' sizes."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sae_engine.core.population import Known, Partition
from sae_engine.core.study import Study
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Clusters, Strata
from sae_engine.designs.blocks.observed import Selected, observed_block
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.clustering import sample_clusters, with_cluster_question
from sae_engine.frames.fieldwork import Fieldwork, of_selected, require_answers, require_weights
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.returns import Returns, Source
from sae_engine.frames.rows import Rows, of_domains, require
from sae_engine.frames.shapes.reader import DOMAIN, PER, WEIGHT, Reader, Role, Y
from sae_engine.importing.table import Table
from sae_engine.support.arrays import Flags, Floats
from sae_engine.support.caching import Memo
from sae_engine.support.language import later, tr, voice
from sae_engine.support.problems import InputError
from sae_engine.support.wording import named

_NO_SIZES = later("No weights say how many units there are in all, so there are no totals.")
_RELATIVE = 1e6
"""Weights that do not give N are made so large that no finite population correction is left."""


class Survey(Reader):
    """Nothing is known of the population, so there are no auxiliaries."""

    shape, row_words, jobs = "survey", later("One sampled unit, with its weight"), ("estimate",)
    has_returns = True

    def roles(self, study: Study) -> dict[str, Role]:
        weight = replace(WEIGHT, hint=later("They give each domain's size. Totals need them."))
        return {"y": Y, "domain": DOMAIN, "weight": weight, "per": PER}

    def fieldwork(self, study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
        return _survey(study, inputs, shared)


def is_survey(table: Table, y: str, weight: str) -> bool:
    """Whether a table lists only sampled units. A frame has no y or no weight for the others."""
    if not table.has(y):
        return False
    answered = table.cells(table.find(y)).filled
    if not table.has(weight):
        return bool(answered.mean() > 0.7)
    weights = table.reading(weight).values
    if answered.all():
        return True
    unweighted = np.isnan(weights[~answered]).mean() > 0.5
    expands_to_list = np.nansum(weights[answered]) <= 1.5 * len(table) and answered.mean() < 0.7
    return not (unweighted or expands_to_list)


class _Design:
    """What is the same for every variable. Rows that are left out still count in their cluster."""

    def __init__(self, study: Study, table: Table) -> None:
        columns, choice = study.columns, designs_in_use(study)[0]
        if not kind_of(choice).may_cluster:
            message = tr(
                "The {design} design needs the whole list. Choose another.",
                design=kind_of(choice).label,
            )
            raise InputError("design-needs-units", message, "designs")
        by_domain = choice.stratum is None and kind_of(choice).stratified_by_default
        stratum, rows = columns.domain if by_domain else choice.stratum or "", Rows(table)
        rows.complete(
            [(columns.weight, "weight")], [(stratum, "stratum")], study.leave_out_incomplete
        )
        self.rows, self.source = rows, Source(table, rows.positions)
        self.strata = rows.partition(stratum, "stratum")
        returns, everyone = Returns(study, [self.source]), np.ones(len(rows), bool)
        self.clusters = sample_clusters(study, returns, everyone, self.strata.codes)
        self.weights = _weights(study, rows, self.clusters)
        self.sizes_known = bool(self.weights.mean() > 1.05)
        if not self.sizes_known:
            self.weights = self.weights * _RELATIVE
        if columns.x or columns.factors:
            rows.notes.append(
                tr("The auxiliaries are not used: their means in the domains are not known.")
            )
        rows.choose(study)
        rows.leave_out(self.by_row(self.weights == 0), tr("their weight is 0"))
        rows.complete([], rows.area_columns(study), study.leave_out_incomplete)
        self.kept = self.reported_on(study, rows)

    def by_row(self, units: Flags) -> Flags:
        """From the units of the design to the rows of the table."""
        flags = np.zeros(len(self.source.table), bool)
        flags[self.source.rows[units]] = True
        return flags

    def reported_on(self, study: Study, rows: Rows) -> "_Kept":
        """The domains of the rows in use."""
        domains, in_use = rows.domains(study), rows.used[self.source.rows]
        known = Known(
            domains.names,
            np.ones(len(domains)),
            np.zeros((0, len(domains))),
            (),
            *of_domains(rows, study, domains),
        )
        areas = larger_areas(rows.table, rows.positions, domains, [study.columns.region])
        notes = rows.notes + rows.look_alike_notes(study, domains)
        used = slice(None) if in_use.all() else in_use
        return _Kept(
            used, domains, replace(rows.placed(study, known, domains), estimated=True), areas, notes
        )


class _Kept(NamedTuple):
    used: Flags | slice
    domains: Partition
    known: Known
    larger_areas: dict[str, Partition]
    notes: list[str]


def _survey(study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
    columns, table = study.columns, inputs.table
    require(columns.y, "y", tr("Choose the column that holds the study variable (y)."))
    design = shared((_Design, voice()), lambda: _Design(study, table))
    returns, kept, strata = Returns(study, [design.source]), design.kept, design.strata
    denominators, answered = returns.denominators(), ~np.isnan(returns.y)
    require_answers(returns.y[kept.used], columns.y, [table])
    warnings = [tr(_NO_SIZES)] * (not design.sizes_known)
    counted = design.weights * answered
    sizes = kept.domains.sum(counted[kept.used])
    if (silent := sizes == 0).any():
        names = named([kept.domains.names[a] for a in np.flatnonzero(silent)], "domain")
        warnings.append(
            tr(
                "There is no value of “{column}”, and so no figure, for {domains}.",
                column=columns.y,
                domains=names,
            )
        )
        rows, lost = copy(design.rows), np.zeros(len(answered), bool)
        lost[kept.used] = silent[kept.domains.codes]
        rows.used, rows.notes = rows.used & ~design.by_row(lost), [*rows.notes]
        kept, sizes = design.reported_on(study, rows), sizes[~silent]
    used, domains = kept.used, kept.domains
    weights, place = design.weights[used], np.arange(len(answered))[used]
    units = Selected(
        returns.y[None, used],
        domains.codes,
        strata.codes[used],
        place,
        1 / weights,
        weights,
        True,
        design.clusters.of(used),
        None if denominators is None else denominators[used],
    )
    totals = np.maximum(strata.sum(design.weights).round(), strata.sizes).astype(np.intp)
    taken = Strata(totals, strata.sizes, np.full(len(domains), -1))
    block = observed_block(Block, replace(kept.known, sizes=sizes), taken, units)
    domain_of = np.full(len(answered), -1)
    domain_of[used] = domains.codes
    found = replace(
        of_selected(
            block, units.values[0], domains.codes, strata, kept.notes + returns.notes, warnings
        ),
        sizes_known=design.sizes_known,
        returns=returns,
        domain_of=domain_of,
        unit_at=block.layout.rank,
        larger_areas=kept.larger_areas,
    )
    return with_cluster_question(found, study, np.ones(len(answered), bool))


def _weights(study: Study, rows: Rows, clusters: Clusters) -> Floats:
    """The user's own; or those that the population's counts imply; or 1."""
    if column := study.columns.weight:
        weights = rows.numbers(column, "weight")
        rows.refuse(weights < 0, column, "weight", later("“{column}” is negative in {place}."))
        require_weights(weights > 0, column)
        return weights
    if study.columns.stratum_size:
        return (clusters.sizes / clusters.takes / clusters.chance)[clusters.of_unit]
    return np.ones(len(rows))
