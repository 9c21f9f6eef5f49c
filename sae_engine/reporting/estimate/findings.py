"""What an estimation has to tell a reader outside the office."""

from itertools import compress

import numpy as np

from sae_engine.core.figures import FigureTable
from sae_engine.core.findings import AreaFigures, Findings, Scale
from sae_engine.core.nouns import nouns_of
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.designs.registry import designs_in_use
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.release import is_proportion
from sae_engine.reporting.estimate.plots import estimate_maps
from sae_engine.reporting.sampling import sampling_of
from sae_engine.reporting.scope import scope_of


def findings_of(estimation: Estimation, published: FigureTable, inputs: Inputs) -> Findings:
    """The published figures at every level that holds the one before it."""
    study, target, sample = estimation.study, estimation.target, estimation.sample
    block, scale, levels, chosen = (
        sample.block,
        estimation.scale,
        estimation.levels,
        estimation.fits[0],
    )

    def figures(key: str, on: Scale = scale) -> AreaFigures:
        rows = published.at(key)
        return AreaFigures(
            key or study.columns.domain,
            levels[key].names,
            levels[key].codes,
            *rows.on(on),
            rows.last * (rows.listed if on == "total" else 100 if on == "share" else 1),
            rows.responded,
            rows.listed * (np.nan if block.known.estimated else 1),
            rows.changes(on),
        )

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
        target.unit,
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
    )
