"""Questions on what the numbers in a column mean."""

from collections.abc import Iterator

import numpy as np

from sae_engine.core.study import Study
from sae_engine.frames.answers import answers_in, lists_choices
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import settings_of, y_names
from sae_engine.guessing.headers import suggests
from sae_engine.guessing.question import Question, Reply, adding, resting_on, setting
from sae_engine.guessing.values import beside_yes_and_no, heaped_codes, unlike_counts
from sae_engine.support import Floats, as_typed, later, listing, name_key, quoted, tr

_CODES = resting_on(later("It rests on values that may mean no answer."))
_CATEGORIES = resting_on(later("It is a mean of numbers that may be codes."))
_CHOICES = resting_on(later("It rests on a guess that a cell lists several choices."))
_WEIGHTS = resting_on(later("It rests on weights that may not be counts."))
_VARIANCES = resting_on(later("It rests on variances that may be standard errors."))


def on_codes(study: Study, inputs: Inputs, column: str, values: Floats) -> Iterator[Question]:
    """On values that may mean no answer. Only words that say so are left out meanwhile."""
    said = settings_of(column, (*study.variables.no_answer, *study.variables.counted))
    if "" in settings_of(column, study.variables.no_answer):
        return
    if codes := settings_of(column, study.meanings.no_answer):
        text = later("“{column}” holds {values}, taken as no answer and left out. Is that right?")
    elif codes := [
        code
        for code in beside_yes_and_no(inputs.tables, column)
        if name_key(code) not in map(name_key, said)
    ]:
        text = later("“{column}” holds {values} beside Yes and No. Does that mean no answer?")
    elif codes := heaped_codes(values):
        text = later(
            "“{column}” holds {values}, apart from its other values. Is that a code for no answer?"
        )
    else:
        return
    named = f"{column}=" * (y_names(study) != (column,))
    blank = adding("variables", "no_answer", *((column, code) for code in codes))
    flags = " ".join(f'--no-answer="{named}{code}"' for code in codes)
    real = adding("variables", "no_answer", (column, ""))
    yield Question(
        "no-answer",
        tr(text, column=column, values=listing([*map(quoted, codes)], 5)),
        tr("Say which values of “{column}” mean no answer.", column=column),
        "no_answer",
        _CODES,
        (
            Reply(tr("Yes: leave them out"), blank, flags),
            Reply(tr("No: count them"), real, f'--no-answer="{named}none"'),
        ),
    )


def on_answers(study: Study, inputs: Inputs, y: str, values: Floats) -> Iterator[Question]:
    """On one variable's codes, and on several choices in one cell."""
    named = f"{y}=" * (len(y_names(study)) > 1)
    yield from on_codes(study, inputs, y, values)
    tables = [table for table in inputs.y_tables if table.has(y)]
    said = settings_of(y, study.variables.counted) or any(
        t.chosen_type(t.find(y)) == "number" for t in tables
    )
    given = values[~np.isnan(values)]
    if not said and len(given) and np.isin(given, (1, 2)).all() and np.ptp(given):
        replies = (
            Reply(words, adding("variables", "counted", (y, code)), flag)
            for words, code, flag in (
                (tr("The share of {value}", value=1), "1", f'--category "{named}1"'),
                (tr("The share of {value}", value=2), "2", f'--category "{named}2"'),
                (tr("Their mean"), "", f'--type "{y}=number"'),
            )
        )
        yield Question(
            "one-or-two",
            tr(
                "“{column}” holds only 1 and 2, which often stand for Yes and No. What is wanted?",
                column=y,
            ),
            tr("Say what is wanted of “{column}”.", column=y),
            "report",
            _CATEGORIES,
            tuple(replies),
        )
    if y in study.meanings.choice_lists:
        cell = lists_choices(answers_in(inputs.tables, y))
        yield Question(
            "several-choices",
            tr(
                "“{column}” has cells such as {cell}, taken as several choices, each of which "
                "counts. Is that right?",
                column=y,
                cell=quoted(cell),
            ),
            tr("Say whether a cell of “{column}” can hold several choices.", column=y),
            "choice_lists",
            _CHOICES,
            tuple(
                Reply(
                    words,
                    adding("variables", "choice_lists", (y, many)),
                    f'--choices "{named}{flag}"',
                )
                for words, many, flag in (
                    (tr("Yes: several"), True, "several"),
                    (tr("No: one answer"), False, "one"),
                )
            ),
        )


def on_weights(study: Study, sample: Sample) -> Iterator[Question]:
    """On weights that are to give the number of units, and hardly can."""
    column, block = study.columns.weight, sample.block
    if study.weights or not (column and block.known.estimated and sample.sizes_known):
        return
    assert sample.returns is not None
    weights = sample.returns.numbers(column, "weight")[sample.selected] / study.weight_divisor
    if unlike_counts(weights := weights[weights > 0]):
        yield Question(
            "weights-unsaid",
            tr(
                "The weights in “{column}” add up to {total:,.0f}, or about {mean} for each "
                "row. Is that really the number of units? Surveys often scale their weights.",
                column=column,
                total=weights.sum(),
                mean=as_typed(float(f"{weights.mean():.4g}")),
            ),
            tr("Say whether the weights add up to the number of units."),
            "weights",
            _WEIGHTS,
            (
                Reply(tr("Yes"), setting(weights="counts"), "--weights counts"),
                Reply(tr("Divide them…"), None, "--weight-divisor D"),
                Reply(tr("No: give no totals"), setting(weights="relative"), "--weights relative"),
            ),
        )


def on_variances(study: Study, sample: Sample) -> Iterator[Question]:
    """On a column of variances that is headed like some other measure of error."""
    column = study.columns.variance
    if (
        study.errors is None
        and sample.block.variances_given
        and suggests(column, "unlike_variance")
    ):
        squared = setting(errors="standard-errors")
        yield Question(
            "errors-unsaid",
            tr(
                "“{column}” is taken as variances, but is not headed like them. What does it hold? "
                "A CV or a margin must first be turned into a standard error.",
                column=column,
            ),
            tr("Say whether “{column}” holds variances or standard errors.", column=column),
            "errors",
            _VARIANCES,
            (
                Reply(tr("Standard errors"), squared, f'--se "{column}"'),
                Reply(tr("Variances"), setting(errors="variances"), "--errors variances"),
            ),
        )
