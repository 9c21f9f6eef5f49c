"""Edits to a study's list of estimators."""

from dataclasses import replace

from sae_engine.core import OWN_FAMILY, Study
from sae_engine.estimators import ESTIMATORS, Value, parse_spec, spec_text
from sae_engine.jobs import default_estimators
from sae_engine.support import InputError


def id_of(spec: str) -> str:
    """The estimator that a SPEC names."""
    return spec.partition(":")[0].strip().lower()


def label_of(spec: str) -> str:
    """A SPEC in words, or as it is written if it cannot be read."""
    try:
        return parse_spec(spec).label
    except InputError:
        return spec


def constants_of(spec: str) -> dict[str, Value]:
    """Every constant of a SPEC; the defaults where it gives none, or cannot be read."""
    try:
        return parse_spec(spec).complete
    except InputError:
        return parse_spec(id_of(spec)).complete


def another_version(id_: str, study: Study) -> str:
    """A SPEC of the estimator that differs from those in the study, by its first constant."""
    constant = ESTIMATORS[id_].constants[0]
    taken = [constants_of(spec)[constant.name] for spec in study.estimators if id_of(spec) == id_]
    numbers = (1.0, 0.5, 2.0, 3.0, 4.0, 0.25, 0.75) if constant.numeric else ()
    words = [word for word in constant.words if word != "optimal"]
    for value in (*numbers, *words):
        try:
            if value not in taken:
                return parse_spec(spec_text(id_, {constant.name: value})).text
        except InputError:
            continue
    return id_


def following_defaults(before: Study, after: Study) -> Study:
    """While the user has left the estimators alone, they suit the columns and the design."""
    if after.job == before.job and after.estimators == before.estimators == default_estimators(
        before, brief=True
    ):
        return with_estimators(after, list(default_estimators(after, brief=True)))
    return after


def with_estimators(study: Study, specs: list[str]) -> Study:
    """The study with other estimators, and no reading that refers to one that has gone."""
    reading = study.reading
    if tuple(specs) == study.estimators:
        return study
    if reading.baseline not in (*specs, OWN_FAMILY):
        reading = replace(reading, baseline="")
    if not set(reading.pair) <= set(specs):
        reading = replace(reading, pair=())
    return replace(study, estimators=tuple(specs), reading=reading)


def is_random(spec: str) -> bool:
    """Whether a SPEC's results depend on the seed."""
    try:
        return parse_spec(spec).is_random
    except InputError:
        return False
