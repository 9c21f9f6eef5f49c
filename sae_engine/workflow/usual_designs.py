"""The designs that are compared when the user has not said."""

from contextlib import suppress
from dataclasses import replace

from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.registry import DESIGNS
from sae_engine.frames.inputs import Inputs
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.stand_ins.population import as_estimate
from sae_engine.support import InputError


def further_designs(sized: bool, domains: int, size: float) -> tuple[DesignChoice, ...]:
    """Beside a simple random sample. One of them reaches every domain, if the size allows."""
    if not sized:
        return (DesignChoice("stratified"),) * (1 < domains <= size)
    return tuple(
        DesignChoice(kind.name, "" if size < domains and "stratum" in kind.settings else None)
        for kind in DESIGNS.values()
        if kind.goes_by_size
    )


def planned_from_sample(study: Study, inputs: Inputs, drawn_by: DesignChoice) -> Study:
    """A comparison of the usual designs, at the size of the sample that it starts from."""
    study = replace(study, drawn_by=drawn_by, designs=(DesignChoice(),))
    with suppress(InputError):
        sample = Preparation(as_estimate(study), inputs).sample()
        known, size = sample.block.known, int(sample.responded.sum() + sample.blank.sum())
        further = further_designs(bool(known.frame) and known.has_sizes, len(known.names), size)
        return replace(study, designs=(*study.designs, *further), sizes=(str(size),))
    return study
