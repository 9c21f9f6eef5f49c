"""A survey by itself: a row for each sampled unit, whose weights give the domains' sizes."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Known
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
from sae_engine.support.problems import InputError
from sae_engine.support.wording import named

_RELATIVE = 1e6
"""Weights that do not give N are made so large that no finite population correction is left."""


class Survey(Reader):
    """Nothing is known of the population, so there are no auxiliaries."""

    shape, row, jobs = "survey", "One sampled unit, with its weight", ("estimate",)
    has_returns = True

    def roles(self, study: Study) -> dict[str, Role]:
        weight = WEIGHT._replace(hint="They give each domain's size. Totals need them.")
        return {"y": Y, "domain": DOMAIN, "weight": weight, "per": PER}

    def fieldwork(self, study: Study, inputs: Inputs) -> Fieldwork:
        return _survey(study, inputs.table)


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


def _survey(study: Study, table: Table) -> Fieldwork:
    """Rows that are blank or left out still count as part of their cluster and stratum."""
    columns, choice = study.columns, designs_in_use(study)[0]
    require(columns.y, "y", "the study variable (y)")
    if not kind_of(choice).may_cluster:
        message = f"The {kind_of(choice).label} design needs the whole list. Choose another."
        raise InputError("design-needs-units", message, "designs")
    by_domain = choice.stratum is None and kind_of(choice).stratified_by_default
    stratum, rows = columns.domain if by_domain else choice.stratum or "", Rows(table)
    rows.complete([(columns.weight, "weight")], [(stratum, "stratum")], study.leave_out_incomplete)
    designed, strata = rows.used.copy(), rows.partition(stratum, "stratum")
    returns = Returns(study, [Source(table, rows.positions)])
    everyone, denominators = np.ones(len(rows), bool), returns.denominators()
    clusters = sample_clusters(study, returns, everyone, strata.codes)
    weights, warnings = _weights(study, rows, clusters), []
    sizes_known = bool(weights.mean() > 1.05)
    if not sizes_known:
        weights = weights * _RELATIVE
        warnings.append("No weights say how many units there are in all, so there are no totals.")
    if columns.x or columns.factors:
        rows.notes.append("The auxiliaries are not used: their means in the domains are not known.")

    def by_row(flags: Flags) -> Flags:
        return np.isin(np.arange(len(table)), np.flatnonzero(designed)[flags])

    rows.choose(study)
    rows.leave_out(by_row(weights == 0), "their weight is 0")
    rows.complete([], rows.area_columns(study), study.leave_out_incomplete)
    answered = ~np.isnan(returns.y)
    require_answers(returns.y[rows.used[designed]], columns.y, [table])
    domains, used = rows.domains(study), np.flatnonzero(rows.used[designed])
    if (silent := domains.sum(1.0 * answered[used]) == 0).any():
        names = named([domains.names[a] for a in np.flatnonzero(silent)], "domain")
        warnings.append(f"There is no value of “{columns.y}”, and so no figure, for {names}.")
        rows.leave_out(
            by_row(np.isin(np.arange(len(answered)), used[silent[domains.codes]])),
            "their domain has no value",
        )
        domains, used = rows.domains(study), np.flatnonzero(rows.used[designed])
    sizes = domains.sum((weights * answered)[used])
    known = Known(
        domains.names, sizes, np.zeros((0, len(domains))), (), *of_domains(rows, study, domains)
    )
    known = replace(rows.placed(study, known, domains), estimated=True)
    units = Selected(
        returns.y[None, used],
        domains.codes,
        strata.codes[used],
        clusters.of_unit[used],
        1 / weights[used],
        weights[used],
        True,
        clusters.of(used),
        None if denominators is None else denominators[used],
    )
    totals = np.maximum(strata.sum(weights).round(), strata.sizes).astype(np.intp)
    block = observed_block(
        Block, known, Strata(totals, strata.sizes, np.full(len(domains), -1)), units
    )
    notes = rows.notes + returns.notes + rows.look_alike_notes(study, domains)
    domain_of = np.full(len(answered), -1)
    domain_of[used] = domains.codes
    found = replace(
        of_selected(block, units.values[0], domains.codes, strata, notes, warnings),
        sizes_known=sizes_known,
        returns=returns,
        domain_of=domain_of,
        unit_at=used[answered[used]][block.layout.order],
        larger_areas=larger_areas(table, rows.positions, domains, [columns.region]),
    )
    return with_cluster_question(found, study, everyone)


def _weights(study: Study, rows: Rows, clusters: Clusters) -> Floats:
    """The user's own; or those that the population's counts imply; or 1."""
    if column := study.columns.weight:
        weights = rows.numbers(column, "weight")
        rows.refuse(weights < 0, column, "weight", "is negative")
        require_weights(weights > 0, column)
        return weights
    if study.columns.stratum_size:
        return (clusters.sizes / clusters.takes / clusters.chance)[clusters.of_unit]
    return np.ones(len(rows))
