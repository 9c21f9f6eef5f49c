"""Fills in what a study leaves unsaid, so that the code below has settings alone to go by."""

from dataclasses import replace

from sae_engine.core.jobs import job_of
from sae_engine.core.nouns import Nouns
from sae_engine.core.study import DesignChoice, Meanings, Reported, Study
from sae_engine.designs.registry import DESIGNS
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import auxiliaries_of, with_factors_apart, y_names
from sae_engine.guessing.columns import is_survey, real_code
from sae_engine.guessing.headers import (
    headed,
    is_last_season,
    mean_of,
    noun_in,
    split_unit,
    suggests,
)
from sae_engine.support.vocabulary import ranks


def fitted_to(study: Study, inputs: Inputs) -> Study:
    """The study with categories set apart, and a weighted sample not taken for a whole list."""
    study, columns = with_factors_apart(study, inputs), study.columns
    alone = (study.shape, inputs.sample, columns.selected) == ("units", None, "")
    choice = (*study.designs, DesignChoice())[0]
    described = columns.weight or columns.stratum_size or choice.cluster
    plain = choice.name in DESIGNS and DESIGNS[choice.name].may_cluster
    may_be_survey = job_of(study).has_returns and alone and described and plain
    if may_be_survey and is_survey(inputs.table, columns.y, columns.weight):
        return replace(study, shape="survey")
    return study


def settled(study: Study, inputs: Inputs) -> Study:
    """The study with a guess from the headers behind each setting that the user has not made."""
    study = fitted_to(study, inputs)
    rates: list[tuple[str, Reported]] = [(y, "mean") for y in headed("rate", y_names(study))]
    return replace(
        study,
        variables=replace(study.variables, report=(*rates, *study.variables.report)),
        unit_name=study.unit_name or _unit_name(study, inputs),
        meanings=_meanings(study, inputs),
    )


def _meanings(study: Study, inputs: Inputs) -> Meanings:
    columns, said, sample = study.columns, study.meanings, inputs.sample
    areas = headed("area", [*inputs.headers, *(study.mapped.fields if study.mapped else ())])
    groups = [columns.domain, columns.region, *study.domains.larger, *areas]
    groups += [
        name for design in study.designs for name in (design.stratum, design.cluster) if name
    ]
    nouns = ((name, noun_in(inputs.header(name))) for name in dict.fromkeys(groups))
    firsts = ((y, x) for y in y_names(study) for x in auxiliaries_of(study, y)[:1])
    lacking = (x for y in y_names(study) for x in auxiliaries_of(study, y))
    means = ((x, mean_of(x, sample.columns)) for x in lacking if sample and not sample.has(x))
    return Meanings(
        (*areas, *said.areas),
        (*((name, noun.word) for name, noun in nouns if noun), *said.nouns),
        (*((y, _unit_of(study, inputs, y)) for y in y_names(study)), *said.units),
        (*(p for p in firsts if is_last_season(*map(inputs.header, p))), *said.seasons),
        (*(pair for pair in means if pair[1]), *said.means),
        said.code or (real_code(inputs.table) if job_of(study).makes_sheet else ""),
    )


def _unit_name(study: Study, inputs: Inputs) -> str:
    """The smallest thing that has a column; or else what the id or a label is headed."""
    columns, smallest_first = study.columns, ranks("unit")
    area = noun_in(inputs.header(columns.domain)) or Nouns().area

    def words(headers: list[str]) -> list[str]:
        return [noun.word for noun in map(noun_in, headers) if noun and noun != area]

    usual = [word for word in words(inputs.headers) if word in smallest_first]
    own = words([columns.id, *(h for h in reversed(columns.labels) if not suggests(h, "area"))])
    return (*sorted(usual, key=smallest_first.__getitem__), *own, Nouns().unit.word)[0]


def _unit_of(study: Study, inputs: Inputs, y: str) -> str:
    """The header's, or else the study's, unless that may have come from another variable's."""
    unit = split_unit(inputs.header(y))[1]
    if not unit and not (study.variables.more and any(split_unit(h)[1] for h in inputs.headers)):
        unit = study.heading.unit
    if study.columns.per:
        per = split_unit(inputs.header(study.columns.per))[1]
        return f"{unit}/{per}" if unit and per else ""
    return unit
