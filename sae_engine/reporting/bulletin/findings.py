"""What an estimation has to tell a reader outside the office."""

from typing import Literal

import numpy as np

from sae_engine.core.findings import AreaFigures, Findings, Sampling
from sae_engine.core.nouns import Noun
from sae_engine.core.study import WHOLE_LEVEL, DesignChoice, Study
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.shapes.guesses import is_last_season, is_rate
from sae_engine.frames.variables import y_names
from sae_engine.jobs.estimate import Estimation, Tier
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.reporting.bulletin.masthead import unit_in
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.maps import estimate_maps
from sae_engine.reporting.nouns import nouns_of
from sae_engine.support.arrays import Floats

Measure = Literal["total", "mean", "share", "rate"]


def findings_of(estimation: Estimation, prepared: Preparation, joint: Study) -> Findings:
    """The published estimator's figures at every level, less those that may not be shown."""
    study, fieldwork, chosen = estimation.study, estimation.fieldwork, estimation.figures[0]
    block, measure, inputs = fieldwork.block, _measure(estimation), prepared.inputs
    estimator = chosen.plan.spec.estimator
    last = _last_season(estimation, prepared.subject)

    def figures(tier: Tier) -> AreaFigures:
        return _figures(estimation, tier, tier.key or study.columns.domain, measure, last)

    nested, answers = estimation.tiers[:1], fieldwork.returns.answered if fieldwork.returns else {}
    for tier in estimation.tiers[1:]:
        inner = nested[-1].areas
        if 1 < len(tier.areas) < len(inner) and (inner.holder(tier.areas.codes) >= 0).all():
            nested.append(tier)
    whole = estimation.tiers[-1]
    in_strata = len(block.layout.strata.sizes) > 1
    doubts = estimation.tiers[0].evidence.doubts.values()
    return Findings(
        prepared.subject,
        _unit(prepared, joint),
        measure,
        nouns_of(study, inputs),
        tuple(map(figures, nested)),
        figures(whole) if whole.key == WHOLE_LEVEL else None,
        None if block.variances_given else sampling_of(designs_in_use(study)[0], in_strata),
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
    )


def sampling_of(choice: DesignChoice, in_strata: bool) -> Sampling:
    """A design in the few terms that a reader needs."""
    kind = kind_of(choice)
    clustered = choice.cluster and (kind.clustered or kind.may_cluster)
    cluster = Noun.in_header(choice.cluster or "") or Noun("cluster")
    return Sampling(kind.goes_by_size, in_strata, cluster if clustered else None)


def _measure(estimation: Estimation) -> Measure:
    word, block = tables.mean_word(estimation), estimation.fieldwork.block
    if word == "Share":
        return "share"
    if tables.has_totals(estimation) and not block.known.estimated:
        return "total"
    gap = estimation.study.variables.measure.indicator == "poverty-gap"
    rate = block.ratios or block.variances_given or gap or is_rate(estimation.study.columns.y)
    return "rate" if rate else "mean"


def _unit(prepared: Preparation, joint: Study) -> str:
    """A header's own unit; the study's serves if no variable's header names one."""
    header, own = prepared.inputs.header, prepared.own
    unit = unit_in(header(own.columns.y))
    if not unit and not any(unit_in(header(y)) for y in y_names(joint)):
        unit = own.heading.unit
    if own.variables.measure.indicator != "mean":
        return ""
    if own.columns.per:
        per = unit_in(header(own.columns.per))
        return f"{unit}/{per}" if unit and per else ""
    return unit


def _last_season(estimation: Estimation, y_name: str) -> Floats:
    """Each domain's total then, if the first auxiliary is last season's y."""
    block, told = estimation.fieldwork.block, estimation.study.variables.last_season
    known = block.known
    usable = known.x_names and not (known.only_categories or block.ratios or block.layout.amounts)
    if usable and (is_last_season(y_name, known.x_names[0]) if told is None else told):
        return known.x_means[0] * known.sizes
    return np.full(len(known.names), np.nan)


def _figures(
    estimation: Estimation, tier: Tier, level: str, measure: Measure, last: Floats
) -> AreaFigures:
    own, sizes, fieldwork = tier.figures[0], tier.evidence.sizes, estimation.fieldwork
    flag = np.where(
        tables.undisclosed(tier), WITHHOLD, own.total_flag if measure == "total" else own.flag
    )
    scale = sizes if measure == "total" else 100.0 if measure == "share" else 1.0
    shown = np.where(flag == WITHHOLD, np.nan, scale)
    never_negative = fieldwork.block.span[0][0] >= 0
    counted = fieldwork.sizes_known and not fieldwork.block.known.estimated
    return AreaFigures(
        level,
        tier.areas.names,
        tier.areas.codes,
        own.mean * shown,
        (own.lower.clip(0) if never_negative else own.lower) * shown,
        own.upper * shown,
        flag,
        np.where(sizes == 1, np.nan, tier.areas.sum(last) / sizes * scale),
        np.asarray(tier.evidence.responded, float),
        sizes * (1.0 if counted else np.nan),
    )
