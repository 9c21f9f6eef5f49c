"""The population that Compare works on when only a sample has y."""

from dataclasses import replace

import numpy as np

from sae_engine.core.population import Population, SampleBasis, StandIns, of_amounts
from sae_engine.core.study import DesignChoice, Indicator, Release, Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import indicator_of, reader_of
from sae_engine.guessing.questions import likely_clusters
from sae_engine.jobs.stand_ins.frames import listed_frame, weighted_frame
from sae_engine.jobs.stand_ins.values import stand_in_values
from sae_engine.support import InputError, tr

SPAN = (0.6, 1.6)
"""The true typical error over that of the stand-ins. `tools/accuracy` measures it."""
_POPULATIONS, _MOST_VALUES, _FEWEST_VALUES = 10, 4_000_000, 10


def as_estimate(study: Study) -> Study:
    """The study that reads a comparison's sample, and estimates its plain means."""
    return replace(
        study,
        job="estimate",
        designs=(study.drawn_by or DesignChoice(),),
        drawn_by=None,
        estimators=("auto",),
        release=Release(),
        variables=replace(study.variables, indicator=Indicator()),
        by=(),
    )


def check_plannable(study: Study) -> None:
    """Stop at what stand-ins cannot show."""
    if study.columns.per:
        message = tr(
            "A sample gives “{column}” for its own units alone, so a ratio cannot be planned "
            "for. Leave it out, and compare it as a further variable.",
            column=study.columns.per,
        )
        raise InputError("per-unavailable", message, "per")
    for kind in map(kind_of, designs_in_use(study)):
        if kind.clustered or kind.on_grid:
            message = tr(
                "The error of the {design} design turns on how alike neighbours are, which a "
                "plan from a sample leaves out. Choose another design, or a list with y for "
                "every unit.",
                design=kind.label,
            )
            raise InputError("design-needs-census", message, "designs")


def stand_in_population(
    study: Study, target: Target, inputs: Inputs, field: Study, sample: Sample, queries: int
) -> Population:
    """Several populations that could have given the `sample`, which the study `field` read."""
    block, listed, returns = sample.block, reader_of(field).has_frame, sample.returns
    assert returns is not None
    if len(block.layout) < _FEWEST_VALUES:
        message = tr(
            "“{column}” has a value for only {count:,} of the units, and a plan needs {least:,} "
            "or more. Add the other returns, or choose another column.",
            column=target.header,
            count=len(block.layout),
            least=_FEWEST_VALUES,
        )
        raise InputError("too-few-to-plan", message, "y")
    if listed:
        assert sample.unit_at is not None
        plain = replace(target, indicator=Indicator())
        frame, sampled = listed_frame(study, field, plain, inputs), sample.unit_at
    else:
        frame, sampled = weighted_frame(study, sample)
    count, rng = min(_POPULATIONS, max(_MOST_VALUES // len(frame), 4)), _generator(study.seed)
    made, indicator = (
        stand_in_values(block, frame, sampled, count, rng),
        indicator_of(study, target),
    )
    block.release()
    observed, key = np.full(len(frame), np.nan), field.columns.id
    observed[sampled] = block.layout.values[0]
    cluster = field.designs[0].cluster
    cluster = likely_clusters(field, sample) if cluster is None and not listed else cluster
    basis = SampleBasis(len(sampled), SPAN, listed, bool(cluster), queries)
    named = listed and (not key or bool(inputs.table.text(key)[frame.rows].all()))
    stand_ins = StandIns(of_amounts(indicator or Indicator(), made), made, observed, basis, named)
    # The list in a field sheet leaves names blank on purpose, which its own notes would doubt.
    notes = (note for note in sample.notes if named or not listed or note not in inputs.table.notes)
    return replace(
        frame,
        values=np.vstack([stand_ins.y[0], frame.values[1:]]),
        amounts=(indicator, made[0]) if indicator else None,
        notes=tuple(dict.fromkeys((*notes, *sample.warnings))),
        stand_ins=stand_ins,
    )


def _generator(seed: int) -> np.random.Generator:
    """Apart from the streams of the samples, whose keys have one number."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=(0, 0))))
