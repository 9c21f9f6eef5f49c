"""The question on a unit whose name in a sheet is not the one that goes with its code."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sae_engine.core.study import Answer, Study
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.field.substitutes import called
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.question import Change, Question, Reply, resting_on
from sae_engine.support import later, name_key, shortened, tr

_RENAMED = resting_on(later("A unit's name in the sheet does not go with its code."))


def on_names(study: Study, inputs: Inputs, sample: Sample) -> Iterator[Question]:
    """The field may have visited another unit, and changed only the name."""
    returns, column = sample.returns, study.columns.id
    if returns is None or not (study.columns.selected and inputs.table.has(column)):
        return
    said = {name_key(own) for pair in study.substitutes or () for own in pair}
    for unit, written in returns.misnamed().items():
        key, name = returns.key(unit), returns.name(unit)
        if name_key(key) in said or unit in dict(sample.substitutes).values():
            continue
        row = int(np.flatnonzero(inputs.table.text(column) == key)[0])
        others = called(study, inputs.table, written, row)
        missing = Answer(key, returns.variable, returns.reported(unit), "missing")
        words = tr(
            "The sheet calls unit {id} “{written}”, but the list calls it “{name}”. Was another "
            "unit visited?",
            id=key,
            written=shortened(written, 40),
            name=shortened(name, 40),
        )
        hint = tr("If so, open the list, or write its code in the sheet.")
        yield Question(
            "name-differs",
            words if others else f"{words} {hint}",
            tr("Say whether another unit was visited."),
            "substitutes",
            _RENAMED,
            (
                *(
                    Reply(tr("Yes, a substitute"), _visited(key, new), f"--substitute {key}={new}")
                    for new in others
                ),
                Reply(tr("No, it is the same"), _visited(key, key), f"--substitute {key}={key}"),
                Reply(tr("Leave it out"), _answered(missing), f"--missing {key}"),
            ),
            np.arange(len(sample.responded)) == sample.domain_of[unit],
        )


def _visited(old: str, new: str) -> Change:
    return lambda study: replace(study, substitutes=(*(study.substitutes or ()), (old, new)))


def _answered(answer: Answer) -> Change:
    return lambda study: replace(study, answers=(*study.answers, answer))
