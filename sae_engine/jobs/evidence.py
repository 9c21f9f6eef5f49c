"""The levels that a sample is reported at, and what is known of the returns in each."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.population import Partition
from sae_engine.core.study import WHOLE_LEVEL, Study
from sae_engine.designs.blocks.layout import Level
from sae_engine.estimators.covariates import beyond_range
from sae_engine.frames.field.sample import Sample
from sae_engine.guessing.questions import Question
from sae_engine.jobs.queries import Query
from sae_engine.jobs.release import Evidence
from sae_engine.support import Flags, Floats, InputError, tr


def levels_of(study: Study, sample: Sample) -> dict[str, Partition]:
    """The larger areas that were chosen, or else found, from the smallest; and then the whole."""
    known = sample.block.known
    if not (sample.sizes_known or known.estimated or known.extents is not None):
        if study.domains.levels:
            message = tr(
                "Larger areas add up the small ones, so they need the size of each. Choose that "
                "column."
            )
            raise InputError("levels-need-sizes", message, "levels")
        return {}
    found = {name: own for name, own in sample.larger_areas.items() if name in study.meanings.areas}
    # Of two columns that make the same areas, such as a stratum and its tehsil, the later serves.
    found = dict({_pattern(own): (name, own) for name, own in found.items()}.values())
    levels = found if study.domains.levels is None else known.levels
    ordered = sorted(levels.items(), key=lambda level: -len(level[1]))
    return {**dict(ordered), WHOLE_LEVEL: sample.block.layout.whole.groups}


def _pattern(areas: Partition) -> bytes:
    return np.unique(areas.codes, return_index=True)[1][areas.codes].tobytes()


def evidence_of(
    sample: Sample, questions: list[Question], queries: list[Query], levels: dict[str, Partition]
) -> Iterator[Evidence]:
    """On the domains, and then on each level."""
    layout, sizes = sample.block.layout, sample.block.known.sizes
    queried = np.isin(np.arange(len(sizes)), [query.domain for query in queries])
    silent = (sample.responded == 0) & (sample.blank > 0)

    def added(level: Level, values: Floats | Flags | bool) -> Floats:
        return level.groups.sum(np.broadcast_to(values, sizes.shape).astype(float))

    def doubts(level: Level, of: str) -> dict[reasons.Reason, Flags]:
        found: dict[reasons.Reason, Flags] = {}
        for each in (each for each in questions if of in each.holds):
            found[each.reason] = found.get(each.reason, False) | (added(level, each.domains) > 0)
        return found

    for level in (layout.domains, *map(sample.by_extent.layout.level, levels.values())):
        larger = level is not layout.domains
        held = doubts(level, "larger" if larger else "domains")
        if larger:
            weighs = sample.by_extent.known.sizes
            held[reasons.PARTLY_REPORTED] = added(level, weighs * silent) > level.sizes / 4
        else:
            held[reasons.BEYOND_RANGE] = beyond_range(sample.block).sum(axis=0) > 0
        yield Evidence(
            added(level, sample.responded),
            added(level, sizes),
            added(level, sample.blank),
            added(level, queried) > 0,
            added(level, sample.partly_observed) > 0,
            level if larger else None,
            held,
            doubts(level, "totals"),
        )
