"""A survey by itself: a row for each sampled unit, whose weights give the domains' sizes."""

from copy import copy
from dataclasses import replace
from functools import partial

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.blocks.derived import NEXT_TO_NONE
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.area_tables.joined import unjoined
from sae_engine.frames.domain_facts import domain_facts
from sae_engine.frames.field.building import FoundUnits, Placement, refuse_excess, sized_by_weights
from sae_engine.frames.field.clustering import sample_clusters
from sae_engine.frames.field.returns import Returns, Source
from sae_engine.frames.field.sample import require_answers
from sae_engine.frames.field.weights import Weights
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import larger_areas
from sae_engine.frames.rows import Rows
from sae_engine.frames.shapes.reader import DOMAIN, PER, SIZE, WEIGHT, Reader, Role, X, Y
from sae_engine.frames.shapes.survey_areas import SurveyAreas
from sae_engine.importing.table import Table
from sae_engine.support import (
    Flags,
    Floats,
    InputError,
    Memo,
    current_locale,
    later,
    named,
    sum_by,
    tr,
)


class Survey(Reader):
    """All that is known of the population comes from the weights, and from tables of areas."""

    shape, row_words = "survey", later("One sampled unit, with any weight")
    jobs = ("estimate", "compare")
    has_returns = gains_areas = True

    def roles(self, study: Study) -> dict[str, Role]:
        weight = replace(WEIGHT, hint=later("They give each area's size. Totals need them."))
        roles = {"y": Y, "domain": DOMAIN, "weight": weight, "per": PER}
        x = replace(X, title=later("Known for every area (auxiliary, x)"))
        size = replace(SIZE, hint=later("Optional; the weights give it otherwise."))
        return roles | {"x": x, "size": size} if study.joins else roles

    def find(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> FoundUnits:
        rows = shared(
            (_SurveyRows, current_locale(), target.x * bool(study.joins), target.times),
            lambda: _SurveyRows(study, target, inputs.table),
        )
        returns, sizes = (
            Returns(study, target, [rows.source]),
            rows.areas.sizes if rows.areas else None,
        )
        everyone, place = np.ones(len(returns.y), bool), partial(rows.place, returns)
        listed = None if sizes is None else float(sizes.sum())
        unweighted = listed is not None and not study.columns.stratum_size
        return FoundUnits(
            returns, everyone, listed, place, None if unweighted else rows.implied_weights
        )


class _SurveyRows:
    """What is the same for every target. Rows that are left out still count in their cluster."""

    def __init__(self, study: Study, target: Target, table: Table) -> None:
        columns, choice = study.columns, designs_in_use(study)[0]
        if not kind_of(choice).may_cluster:
            message = tr(
                "The {design} design needs the whole list. Choose another.",
                design=kind_of(choice).label,
            )
            raise InputError("design-needs-units", message, "designs")
        by_domain = choice.stratum is None and kind_of(choice).stratified_by_default
        stratum, rows = columns.domain if by_domain else choice.stratum or "", Rows(table)
        self.areas = SurveyAreas(study, target, table) if study.joins else None
        rows.used[len(unjoined(table)) :] = False
        rows.complete(
            [(columns.weight, "weight")], [(stratum, "stratum")], study.leave_out_incomplete
        )
        self._study, self._target, self._rows = study, replace(target, x=()), rows
        self.source, self._strata = (
            Source(table, rows.positions),
            rows.partition(stratum, "stratum"),
        )
        returns, everyone = Returns(study, target, [self.source]), np.arange(len(rows))
        self._clusters = clusters = sample_clusters(study, returns, everyone, self._strata.codes)
        self.implied_weights = np.ones(len(rows))
        if columns.stratum_size:
            self.implied_weights = (clusters.sizes / clusters.takes / clusters.chance)[
                clusters.of_unit
            ]
        if not self.areas:
            if columns.x or columns.factors:
                rows.notes.append(
                    tr("The auxiliaries are not used: their means in the areas are not known.")
                )
            rows.choose(study)
        self._weighted: Placement | None = None

    def place(self, returns: Returns, weights: Weights) -> Placement:
        """The weights of those who answered give the sizes. A domain with none is left out."""
        if self.areas:
            return self._among(self.areas, returns, weights)
        assert weights.values is not None
        placed = self._weighted = self._weighted or self._placed(weights.selected, weights.values)
        units, names = placed.units, placed.known.names
        require_answers(returns.y[units], returns.variable, returns.tables)
        counted = (weights.values * ~np.isnan(returns.y))[units]
        sizes = sum_by(placed.domain_of[units], counted, len(names))
        if (silent := sizes == 0).any():
            warning = tr(
                "There is no value of “{column}”, and so no figure, for {domains}.",
                column=returns.variable,
                domains=named([names[a] for a in np.flatnonzero(silent)], "area"),
            )
            heard = ~np.append(silent, True)[placed.domain_of]
            placed = replace(self._placed(heard, weights.values), warnings=[warning])
        return replace(placed, known=replace(placed.known, sizes=sizes[~silent]))

    def _among(self, areas: SurveyAreas, returns: Returns, weights: Weights) -> Placement:
        """Every area of the tables is a domain. With no weights, its units share its size."""
        known, domain_of = areas.known, areas.domain_of[self.source.rows]
        units, count = np.flatnonzero(weights.selected & (domain_of >= 0)), len(known.names)
        require_answers(returns.y[units], returns.variable, returns.tables)
        domain, values = domain_of[units], weights.values
        if areas.sizes is not None:
            refuse_excess(known, domain, self._study.columns.size)
            own = (known.sizes / np.bincount(domain, minlength=count))[domain_of]
            values = np.where(domain_of < 0, 1.0, own) if values is None else values
        else:
            assert values is not None
            counted = sum_by(domain, (values * ~np.isnan(returns.y))[units], count)
            known = replace(known, sizes=counted.clip(min=NEXT_TO_NONE), estimated=True)
        return Placement(
            replace(known, incomplete=known.incomplete + self._rows.incomplete),
            units,
            domain_of,
            areas.x[:, self.source.rows[units]],
            Partition(self._strata.names, self._strata.codes[units]),
            sized_by_weights(self._strata, values, count),
            units,
            areas.larger,
            own_weights=values[units],
            clusters=self._clusters.of(units),
            notes=[*self._rows.notes, *areas.notes],
        )

    def _placed(self, wanted: Flags, weights: Floats) -> Placement:
        study, rows = self._study, copy(self._rows)
        rows.used, rows.notes = rows.used.copy(), [*rows.notes]
        rows.used[self.source.rows[~wanted]] = False
        rows.complete([], rows.area_columns(study), study.leave_out_incomplete)
        domains, units = rows.domains(study), np.flatnonzero(rows.used[self.source.rows])
        count, domain_of = len(domains), np.full(len(wanted), -1)
        domain_of[units] = domains.codes
        known = domain_facts(rows, study, self._target, domains, np.ones(len(units)), {})
        return Placement(
            replace(known, estimated=True, kinds=None),
            units,
            domain_of,
            np.zeros((0, len(units))),
            Partition(self._strata.names, self._strata.codes[units]),
            sized_by_weights(self._strata, weights, count),
            units,
            larger_areas(rows.table, rows.positions, domains, [study.columns.region]),
            clusters=self._clusters.of(units),
            notes=rows.notes,
        )
