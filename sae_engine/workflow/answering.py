"""Recording the answers to queries in a study."""

from dataclasses import replace
from typing import Any

from sae_engine.core.report import Report
from sae_engine.core.study import Answer, Heading, Study
from sae_engine.guessing.headers import headed
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.estimate.returns import queries_report
from sae_engine.support import InputError, as_typed, listing, name_key, tr


def with_answer(study: Study, answer: Answer) -> Study:
    """The study with an answer in place of any earlier one on that value."""
    return replace(study, answers=(*without_answer(study, answer).answers, answer))


def without_answer(study: Study, answer: Answer) -> Study:
    """The study with no answer on that value, so that it may be queried again."""

    def about(each: Answer) -> tuple[str, str]:
        return name_key(each.unit), name_key(each.variable)

    return replace(study, answers=tuple(a for a in study.answers if about(a) != about(answer)))


def answer_named(prepared: Preparation, called: str, verdict: Any, value: float = 0.0) -> Answer:
    """An answer on the unit with this id; or on the one queried unit that is called so."""
    key = name_key(called)
    asking = (
        target
        for target in prepared.targets
        if any(key in map(name_key, (q.unit, q.name)) for q in prepared.queries(target))
    )
    target = next(asking, None)
    returns = prepared.sample(target).returns
    known = returns.by_key if returns else {}
    unit = known.get(key)
    if returns and unit is None:
        queried = [known[name_key(query.unit)] for query in prepared.queries(target)]
        codes = headed("id", prepared.inputs.headers)
        calls = [
            u
            for u in queried
            if key in map(name_key, (returns.name(u), *(returns.cell(c, u) for c in codes)))
        ]
        unit = calls[0] if len(calls) == 1 else known.get(name_key(f"row {called}"))
    if returns is None or unit is None:
        message = tr(
            "No value was reported for “{name}”. Name the unit as its query does.", name=called
        )
        raise InputError("unknown-unit", message, "answers")
    reported = returns.reported(unit)
    if verdict == "right" and len(reported) > 1:
        values = listing([*map(as_typed, reported)])
        message = tr(
            "“{name}” is reported as {values}. Correct it to the right one.",
            name=called,
            values=values,
        )
        raise InputError("which-value", message, "answers")
    return Answer(returns.key(unit), returns.variable, reported, verdict, value)


def open_queries(prepared: Preparation) -> Report:
    """The open queries as a list to send back to the field."""
    names = listing([target.name for target in prepared.targets], 3)
    heading = Heading(tr("Queries on {name}", name=names), prepared.study.heading.unit)
    return queries_report(prepared.all_queries(), heading)
