"""The topics, in order."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.read_back import Sentence
from sae_engine.frames.shapes.registry import READERS
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.read_back.data import DataTopic
from sae_engine.reporting.read_back.design import DesignTopic
from sae_engine.reporting.read_back.variables import VariablesTopic
from sae_engine.support import tr


def read_back(prepared: Preparation) -> tuple[Sentence, ...]:
    """As much as can be said, even of a study that cannot run yet."""
    if prepared.settled.shape not in READERS:
        return ()
    with np.errstate(all="ignore"):
        return tuple(_sentences(prepared))


def _sentences(prepared: Preparation) -> Iterator[Sentence]:
    data, variables = DataTopic(prepared), VariablesTopic(prepared)
    design = DesignTopic(prepared.field or prepared)
    topics = {tr("Rows"): data.rows(), tr("Tables"): data.tables(), tr("Areas"): data.areas()}
    topics |= {
        tr("Seasons"): data.seasons(),
        tr("Groups"): data.groups(),
        tr("Design"): design.as_planned_from() if prepared.field else design.design(),
        tr("Weights"): design.weights(),
    }
    for topic, said in topics.items():
        yield from (Sentence(topic, phrases) for phrases in said)
        if topic == tr("Groups"):
            yield from (Sentence(topic, phrases, offer=True) for phrases in data.offered_groups())
    targets = prepared.targets
    for place, target in enumerate(targets, 1):
        topic = tr("Variable {number}", number=place) if targets[1:] else tr("Variable")
        yield from variables.variable(topic, target)
        yield from (Sentence(topic, phrases) for phrases in variables.use_of(target))
    yield from (Sentence(tr("Left out"), phrases) for phrases in data.left_out())
