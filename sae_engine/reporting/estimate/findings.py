"""What an estimation has to tell a reader outside the office."""

from dataclasses import replace
from itertools import compress

import numpy as np

from sae_engine.core.figures import FigureTable
from sae_engine.core.findings import AreaFigures, Findings, GroupFindings, Scale, SeasonSeries
from sae_engine.core.nouns import nouns_of
from sae_engine.core.population import Partition
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.designs.registry import designs_in_use
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.release import is_proportion
from sae_engine.reporting.estimate.change import change_map
from sae_engine.reporting.estimate.groups import clear_pairs, whole_by
from sae_engine.reporting.estimate.plots import estimate_maps
from sae_engine.reporting.estimate.words import per_unit
from sae_engine.reporting.sampling import sampling_of
from sae_engine.reporting.scope import scope_of
from sae_engine.support import finite


def findings_of(
    estimation: Estimation,
    published: FigureTable,
    inputs: Inputs,
    series: SeasonSeries | None = None,
) -> Findings:
    """The published figures at every level that holds the one before it."""
    study, target, sample = estimation.study, estimation.target, estimation.sample
    block, scale, levels, chosen = (
        sample.block,
        estimation.scale,
        estimation.levels,
        estimation.fits[0],
    )

    every, published = published, published.current

    def laid_out(rows: FigureTable, level: str, areas: Partition, on: Scale) -> AreaFigures:
        beside = target.times and on != "total"
        return AreaFigures(
            level,
            areas.names,
            areas.codes,
            *rows.on(on),
            rows.last
            * (finite(rows.extent, rows.listed) if on == "total" else 100 if on == "share" else 1),
            rows.responded,
            rows.listed * (np.nan if block.known.estimated else 1),
            rows.changes(on),
            rows.extent if beside else None,
            laid_out(rows, level, areas, "total") if beside else None,
        )

    def figures(key: str, on: Scale = scale) -> AreaFigures:
        return laid_out(published.at(key), key or study.columns.domain, levels[key], on)

    def groups(column: str) -> GroupFindings:
        rows = whole_by(every, column)
        own = Partition(tuple(rows.group), np.arange(len(rows)))
        on = per_unit(estimation)
        return GroupFindings(laid_out(rows, column, own, on), clear_pairs(estimation, rows))

    nested, answers = [""], sample.returns.answered if sample.returns else {}
    for key, areas in levels.items():
        inner = levels[nested[-1]]
        if 1 < len(areas) < len(inner) and (inner.holder(areas.codes) >= 0).all():
            nested.append(key)
    nouns, estimator, whole = nouns_of(study), chosen.plan.spec.estimator, WHOLE_LEVEL in levels
    sampling = sampling_of(designs_in_use(study)[0], nouns, len(block.layout.strata.sizes))
    alone = chosen.estimates.alone | (block.happened & estimator.rests_on_own_units)
    beside = whole and scale == "mean" and estimation.has_totals
    return Findings(
        target.name,
        target.key,
        target.times.product if target.times and scale == "total" else target.unit,
        scale,
        nouns,
        tuple(map(figures, nested)),
        figures(WHOLE_LEVEL) if whole else None,
        None if block.variances_given else sampling,
        estimator.id,
        estimator.family != "direct" and not estimator.rests_on_own_units,
        tuple(inputs.header(name) for name in (*target.x, *study.columns.factors)),
        study.release.publish_limit,
        study.release.caution_limit,
        int(np.nansum(sample.blank)),
        len(estimation.queries),
        sum(answer.verdict != "right" for answer in answers.values()),
        bool(estimation.questions),
        bool(chosen.check and chosen.check.rejects[0]),
        study.release.benchmark != "none",
        next(iter(estimate_maps(estimation, published)), None),
        figures(WHOLE_LEVEL, "total") if beside else None,
        scope_of(study, block.known),
        study.release.benchmark == "official",
        bool(is_proportion(block).all()),
        tuple(compress(block.known.names, np.broadcast_to(alone, block.shape[1]))),
        target.times if scale != "total" else None,
        tuple(map(groups, estimation.differences)),
        per_unit(estimation),
        estimation.since,
        estimation.revises,
        series,
        change_map(estimation, published),
        replace(study.list_changes, renamed=()),
        len(sample.substitutes),
    )
