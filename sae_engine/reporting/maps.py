"""The maps of Compare and Draw; none where the study has no boundaries."""

import numpy as np

from sae_engine.core.maps import AreaMap
from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import Study
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.draw import Selection
from sae_engine.reporting.map_ground import ground_of
from sae_engine.support import tr


def error_maps(comparison: Comparison) -> tuple[AreaMap, ...]:
    """The typical error of the recommended estimator."""
    study, known, best = comparison.study, comparison.population.known, comparison.ranking.best
    ground = ground_of(study, known, _levels(study, known)) if best else None
    if ground is None or best is None:
        return ()
    title, errors = tr("Map of the typical error, as recommended"), best.measures.srse[best.place]
    return (ground.map_of(title, tr("Typical error (SRSE %)"), "error", errors),)


def sample_maps(selection: Selection) -> tuple[AreaMap, ...]:
    """The share of each domain's units that is selected, since a count goes by its size."""
    study, population = selection.study, selection.design.population
    ground = ground_of(study, population.known, _levels(study, population.known))
    if ground is None:
        return ()
    codes = population.domains.codes[selection.units]
    counts = np.bincount(codes, minlength=len(population.domains))
    shares = counts / population.known.sizes
    return (ground.map_of(tr("Map of the sample"), tr("Share selected"), "share", shares),)


def _levels(study: Study, known: DomainFacts) -> dict[str, Partition]:
    return known.levels or ({study.columns.region: known.regions} if study.columns.region else {})
