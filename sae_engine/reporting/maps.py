"""The maps of each job; none where the study has no boundaries."""

import numpy as np

from sae_engine.core.maps import AreaMap, MapKind
from sae_engine.core.population import Known, Partition
from sae_engine.core.study import WHOLE_LEVEL, Study
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.draw import Selection
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.reporting import scale
from sae_engine.reporting.map_ground import ground_of
from sae_engine.support.language import tr


def estimate_maps(
    estimation: Estimation, y_name: str, public: bool, unit: str = ""
) -> tuple[AreaMap, ...]:
    """The estimates, their errors and their flags. `public` maps hold no undisclosed figure."""
    block, tier, chosen = estimation.fieldwork.block, estimation.tiers[0], estimation.figures[0]
    levels = {each.key: each.areas for each in estimation.tiers[1:] if each.key != WHOLE_LEVEL}
    ground = ground_of(estimation.study, block.known, levels)
    if ground is None:
        return ()
    measure = scale.measure_of(estimation)
    kind: MapKind = "share" if measure == "share" else "number"
    if measure == "total":
        label, values, flag = tr("Total"), chosen.mean * tier.evidence.sizes, chosen.total_flag
    else:
        label, values, flag = tr(scale.mean_word(estimation)), chosen.mean, chosen.flag
    if unit and kind != "share":
        label = f"{label} ({unit})"
    withheld = flag == WITHHOLD
    hidden = withheld & public
    values, errors = (np.where(hidden, np.nan, own) for own in (values, chosen.cv))
    return (
        ground.map_of(tr("Map of {variable}", variable=y_name), label, kind, values, withheld),
        ground.map_of(tr("Map of the errors"), tr("Error (CV %)"), "error", errors, hidden),
        ground.map_of(tr("Map of the flags"), tr("Release"), "flag", flag.astype(float)),
    )


def error_maps(comparison: Comparison) -> tuple[AreaMap, ...]:
    """The typical error of the recommended estimator."""
    study, known, best = comparison.study, comparison.population.known, comparison.ranking.best
    ground = ground_of(study, known, _levels(study, known)) if best else None
    if ground is None or best is None:
        return ()
    title, errors = tr("Map of the typical error, as recommended"), best.measures.srse[best.place]
    return (ground.map_of(title, tr("Typical error (SRSE %)"), "error", errors),)


def sample_maps(selection: Selection) -> tuple[AreaMap, ...]:
    """The number of units selected."""
    study, population = selection.study, selection.design.population
    ground = ground_of(study, population.known, _levels(study, population.known))
    if ground is None:
        return ()
    codes = population.domains.codes[selection.units]
    counts = np.bincount(codes, minlength=len(population.domains)).astype(float)
    return (ground.map_of(tr("Map of the sample"), tr("Number selected"), "count", counts),)


def _levels(study: Study, known: Known) -> dict[str, Partition]:
    return known.levels or ({study.columns.region: known.regions} if study.columns.region else {})
