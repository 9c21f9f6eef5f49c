"""What an estimation has to tell a reader outside the office."""

import numpy as np

from sae_engine.core.findings import AreaFigures, Findings
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.designs.registry import designs_in_use
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.jobs.release import is_proportion
from sae_engine.reporting import scale
from sae_engine.reporting.estimate.larger_areas import last_season
from sae_engine.reporting.maps import estimate_maps
from sae_engine.reporting.nouns import nouns_of
from sae_engine.reporting.sampling import sampling_of
from sae_engine.reporting.scope import scope_of
from sae_engine.support.arrays import Floats


def findings_of(estimation: Estimation, prepared: Preparation, several: bool) -> Findings:
    """The published estimator's figures at every level, less those that may not be shown."""
    study, fieldwork, chosen = estimation.study, estimation.fieldwork, estimation.figures[0]
    block, measure, inputs = fieldwork.block, scale.measure_of(estimation), prepared.inputs
    estimator = chosen.plan.spec.estimator

    def figures(tier: Tier) -> AreaFigures:
        last, level = (
            last_season(estimation, tier, prepared.subject),
            tier.key or study.columns.domain,
        )
        if last is not None and measure in ("total", "share"):
            last = last * (tier.evidence.sizes if measure == "total" else 100)
        return _figures(estimation, tier, level, scale.leading(estimation, tier), last)

    nested, answers = estimation.tiers[:1], fieldwork.returns.answered if fieldwork.returns else {}
    for tier in estimation.tiers[1:]:
        inner = nested[-1].areas
        if 1 < len(tier.areas) < len(inner) and (inner.holder(tier.areas.codes) >= 0).all():
            nested.append(tier)
    whole, total = estimation.tiers[-1], None
    if measure == "mean" and whole.key == WHOLE_LEVEL and scale.has_totals(estimation):
        summed = scale.totals(estimation, whole, whole.figures[0])
        total = _figures(estimation, whole, whole.key, summed, None)
    nouns = nouns_of(study, inputs)
    sampling = sampling_of(designs_in_use(study)[0], nouns, len(block.layout.strata.sizes))
    doubts = estimation.tiers[0].evidence.doubts.values()
    return Findings(
        prepared.subject,
        prepared.subject_key,
        scale.unit_of(prepared, several),
        measure,
        nouns,
        tuple(map(figures, nested)),
        figures(whole) if whole.key == WHOLE_LEVEL else None,
        None if block.variances_given else sampling,
        estimator.id,
        estimator.family != "direct" and not estimator.rests_on_own_units,
        tuple(inputs.header(name) for name in (*study.columns.x, *study.columns.factors)),
        study.release.publish_limit,
        study.release.caution_limit,
        int(np.nansum(fieldwork.blank)),
        len(estimation.queries),
        sum(answer.verdict != "right" for answer in answers.values()),
        any(np.any(doubt) for doubt in doubts)
        or bool(fieldwork.size_question)
        or any(table.layout.doubts for table in inputs.tables),
        bool(chosen.check and chosen.check.rejects[0]),
        study.release.benchmark != "none",
        next(iter(estimate_maps(estimation, prepared.subject, True)), None),
        total,
        scope_of(study, block.known),
        study.release.benchmark == "official",
        bool(is_proportion(block).all()),
    )


def _figures(
    estimation: Estimation, tier: Tier, level: str, own: scale.Scaled, last: Floats | None
) -> AreaFigures:
    sizes, fieldwork = tier.evidence.sizes, estimation.fieldwork
    shown = np.where(own.flag == WITHHOLD, np.nan, 1.0)
    counted = fieldwork.sizes_known and not fieldwork.block.known.estimated
    return AreaFigures(
        level,
        tier.areas.names,
        tier.areas.codes,
        own.value * shown,
        own.lower * shown,
        own.upper * shown,
        own.flag,
        np.where(sizes == 1, np.nan, np.nan if last is None else last),
        np.asarray(tier.evidence.responded, float),
        sizes * (1.0 if counted else np.nan),
    )
