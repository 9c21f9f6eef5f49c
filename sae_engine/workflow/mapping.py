"""Giving a study boundaries, for maps alone or to borrow across as well."""

from dataclasses import replace

from sae_engine.core.study import Neighbours, Study
from sae_engine.storage.project import Outcome


def with_boundaries(study: Study, areas: Neighbours) -> Study:
    """The study with a file that was just opened.

    Shapes serve for maps alone, unless they replace a boundary file that domains borrow across.
    Pairs can only be borrowed across, and leave the maps as they are.
    """
    if areas.shapes is None:
        return replace(study, adjacency=areas, boundaries=study.mapped)
    if study.adjacency and study.adjacency is study.mapped:
        return replace(study, adjacency=areas, boundaries=None)
    return replace(study, boundaries=areas)


def with_borrowing(study: Study, wanted: bool) -> Study:
    """The study whose domains borrow across the boundaries of its maps, or no longer borrow."""
    if wanted:
        return replace(study, adjacency=study.mapped, boundaries=None)
    return replace(study, adjacency=None, boundaries=study.mapped)


def remapped(outcome: Outcome, study: Study) -> Outcome | None:
    """If only the maps differ: the outcome to run the study from, with no new simulation."""
    only_maps = outcome.study != study == replace(outcome.study, boundaries=study.boundaries)
    return outcome if only_maps and not outcome.outdated else None
