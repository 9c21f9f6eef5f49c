"""Fills in what a study leaves unsaid, so that the code below has settings alone to go by."""

from dataclasses import replace

from sae_engine.core.jobs import job_of
from sae_engine.core.nouns import GENERAL, Noun, Nouns
from sae_engine.core.study import CROSSED, DesignChoice, Meanings, Reported, Study
from sae_engine.designs.registry import DESIGNS
from sae_engine.frames.answers import answers_in, lists_choices
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import auxiliaries_of, settings_of, with_factors_apart, y_names
from sae_engine.guessing.area_columns import extent_for, extent_of
from sae_engine.guessing.area_keys import with_joins
from sae_engine.guessing.area_questions import cuts_across
from sae_engine.guessing.columns import is_survey, real_code
from sae_engine.guessing.headers import (
    area_rank,
    headed,
    is_last_season,
    mean_of,
    noun_in,
    season_in,
    split_unit,
    suggests,
)
from sae_engine.guessing.sampled import only_sampled
from sae_engine.guessing.values import non_answers, yes_among
from sae_engine.importing import Table
from sae_engine.support import name_key
from sae_engine.support.vocabulary import ranks

_ROWS_SEEN = 5000


def fitted_to(study: Study, inputs: Inputs) -> Study:
    """The study with categories set apart, and a weighted sample not taken for a whole list."""
    study, columns = with_joins(with_factors_apart(study, inputs), inputs), study.columns
    alone = (study.shape, inputs.sample, columns.selected) == ("units", None, "")
    choice = (*study.designs, DesignChoice())[0]
    of_areas = study.joins and (columns.size or any(name for _, name in study.variables.times))
    described = columns.weight or columns.stratum_size or choice.cluster or of_areas
    plain = choice.name in DESIGNS and DESIGNS[choice.name].may_cluster
    job = job_of(study)
    may_be_survey = (described and plain) if job.has_returns else (job.knows_y and columns.weight)
    if alone and may_be_survey and is_survey(inputs.table, columns.y, columns.weight):
        return replace(study, shape="survey")
    return study


def settled(study: Study, inputs: Inputs) -> Study:
    """The study with a guess from the headers behind each setting that the user has not made."""
    study = fitted_to(study, inputs)
    drawn_by = (study.drawn_by or DesignChoice()) if only_sampled(study, inputs) else None
    study = replace(study, drawn_by=drawn_by)
    rates: list[tuple[str, Reported]] = [(y, "mean") for y in headed("rate", y_names(study))]
    unsaid = [y for y in y_names(study) if not any(settings_of(y, study.variables.counted))]
    tables = inputs.y_tables
    yes = [(y, word) for y in unsaid if job_of(study).estimates and (word := yes_among(tables, y))]
    counted, report = (*study.variables.counted, *yes), (*rates, *study.variables.report)
    land = ((y, extent_for(study, inputs, inputs.header(y))) for y in y_names(study) if study.joins)
    times = (*land, *study.variables.times) if job_of(study).has_returns else ()
    variables = replace(study.variables, counted=counted, report=report, times=times)
    study = replace(
        study, variables=variables, by=tuple(dict.fromkeys(map(inputs.header, study.by)))
    )
    return replace(
        study,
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
    nouns = (
        (name, noun_in(inputs.header(name.split(CROSSED)[-1]))) for name in dict.fromkeys(groups)
    )
    firsts = ((y, x) for y in y_names(study) for x in auxiliaries_of(study, y)[:1])
    lacking = (x for y in y_names(study) for x in auxiliaries_of(study, y))
    means = ((x, mean_of(x, sample.columns)) for x in lacking if sample and not sample.has(x))
    counted = [y for y in y_names(study) if any(settings_of(y, study.variables.counted))]
    told = [y for y in counted if settings_of(y, study.variables.choice_lists)]
    dated = [name for y in y_names(study) for name in (y, *auxiliaries_of(study, y)[:1])]
    dated += [name for _, name in study.variables.earlier]
    return Meanings(
        (*areas, *said.areas),
        (
            *((name, noun.word) for name, noun in nouns if noun),
            *_cut_across(study, inputs),
            *said.nouns,
        ),
        (*((y, _unit_of(study, inputs, y)) for y in y_names(study)), *said.units),
        (*(p for p in firsts if is_last_season(*map(inputs.header, p))), *said.seasons),
        (*(pair for pair in means if pair[1]), *said.means),
        said.code or (real_code(inputs.table) if job_of(study).makes_sheet else ""),
        (*_above(inputs, columns.domain), *said.above),
        tuple(pair for y in counted for pair in _non_answers(study, inputs, y)),
        tuple(y for y in counted if y not in told and lists_choices(answers_in(inputs.tables, y))),
        tuple((name, years) for name in dated if (years := season_in(inputs.header(name)))),
        tuple(
            (y, extent_of(inputs, column, inputs.header(y), _unit_of(study, inputs, y)))
            for y in y_names(study)
            for column in settings_of(y, study.variables.times)[-1:]
            if column
        ),
    )


def _non_answers(study: Study, inputs: Inputs, y: str) -> list[tuple[str, str]]:
    said = settings_of(y, (*study.variables.no_answer, *study.variables.counted))
    found = [] if "" in settings_of(y, study.variables.no_answer) else non_answers(inputs.tables, y)
    return [(y, value) for value in found if name_key(value) not in map(name_key, said)]


def _above(inputs: Inputs, domain: str) -> list[str]:
    """The areas whose headers rank above the domain's; or with fewer values, if it is a code."""
    table, rank = inputs.table, area_rank(inputs.header(domain))
    areas = {name: own for name in table.columns if (own := area_rank(name)) is not None}
    # An abbreviation such as `st` counts only if the rows are sorted by it.
    areas = {n: own for n, own in areas.items() if suggests(n, "area") or _sorted_by(table, n)}
    if not (areas and table.has(domain)):
        return []
    codes = table.labels(domain).names
    coded = all(map(str.isdecimal, codes)) and (rank is not None or len(codes) > 3)
    return [
        name
        for name, own in areas.items()
        if (rank is not None and own < rank)
        or (coded and rank in (None, own) and len(table.labels(name).names) < len(codes))
    ]


def _cut_across(study: Study, inputs: Inputs) -> list[tuple[str, str]]:
    """Blocks that a level such as caste cuts into parts are no longer blocks, but groups."""
    domain = study.columns.domain
    cut = any(cuts_across(inputs.table, name, domain) for name in study.domains.larger)
    return [(domain, "group")] * cut


def _sorted_by(table: Table, column: str) -> bool:
    labels = table.labels(column)
    runs = 1 + int((labels.codes[1:] != labels.codes[:-1]).sum())
    return runs == len(labels.names) <= len(table) / 2


def _unit_name(study: Study, inputs: Inputs) -> str:
    """The smallest thing that has a column, unless it is a place that stands on many rows."""
    smallest_first, table = ranks("unit"), inputs.y_tables[0]
    unfit = {noun_in(inputs.header(study.columns.domain)), *map(Noun, GENERAL)}

    def holds_units(header: str) -> bool:
        place = suggests(header, "settlement") and table.has(header)
        return place and 2 * len({*(cells := table.text(header)[:_ROWS_SEEN])}) <= len(cells)

    found = (
        noun.word
        for header in inputs.headers
        if (noun := noun_in(header)) and noun not in unfit
        if (noun.word in smallest_first or header == study.columns.id) and not holds_units(header)
    )
    return min(found, key=lambda word: smallest_first.get(word, 99), default=Nouns().unit.word)


def _unit_of(study: Study, inputs: Inputs, y: str) -> str:
    """The header's, or else the study's, unless that may have come from another variable's."""
    unit = split_unit(inputs.header(y))[1]
    if not unit and not (study.variables.more and any(split_unit(h)[1] for h in inputs.headers)):
        unit = study.heading.unit
    if study.columns.per:
        per = split_unit(inputs.header(study.columns.per))[1]
        return f"{unit}/{per}" if unit and per else ""
    return unit
