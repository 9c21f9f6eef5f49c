"""A job gives the same numbers in every language, and says them in the one in force."""

import re
from dataclasses import replace

import numpy as np
import pytest

from sae_engine.core import reasons
from sae_engine.core.study import (
    Answer,
    Columns,
    DesignChoice,
    Domains,
    Heading,
    Indicator,
    Reading,
    Study,
    Variables,
)
from sae_engine.designs.registry import DESIGNS
from sae_engine.estimators import ESTIMATORS, parse_spec
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import READERS
from sae_engine.importing import table_from_columns
from sae_engine.jobs.compare import cases
from sae_engine.jobs.preparation import Preparation
from sae_engine.reporting.parts import figure, percent
from sae_engine.support import InputError, Locale, in_locale, listing
from sae_engine.support.wording import as_typed, counted, named
from sae_engine.workflow.checking import check
from sae_engine.workflow.running import run_study
from tests.helpers import EXAMPLE

HINDI = Locale("hi", lakh=True)
COLUMNS = Columns("Wheat", ("Last {year}",), "Circle", id="Code")
COMPARE = Study(
    columns=COLUMNS,
    designs=(DesignChoice("stratified", allocation="equal"), DesignChoice("take-all")),
    sizes=("24", "48"),
    estimators=("auto", "direct-ratio", "synthetic-log:beta=optimal", "composite", "eblup-unit"),
    replicates=60,
    coverage=True,
)
DRAW = Study("draw", columns=COLUMNS, designs=(DesignChoice("pps"),), sizes=("30",))
ESTIMATE = Study("estimate", columns=COLUMNS, estimators=("auto", "direct-ratio", "eblup-area"))
POVERTY = replace(
    ESTIMATE,
    estimators=("ebp", "direct-mean"),
    variables=Variables(indicator=Indicator("head-count", 90.0)),
)


def in_hindi(text):
    return bool(re.search("[\u0900-\u097f]", text))


def villages(sampled=False, **changes):
    """120 invented villages. In a sample, Luni has one, Osian none, and row 2 holds a slip."""
    rng = np.random.default_rng(7)
    x = rng.gamma(4, 25, 120)
    y = x * rng.normal(1.05, 0.1, 120)
    if sampled:
        y[0] *= 10
        y[(np.arange(120) % 3 > 0) | (np.arange(120) > 81)] = np.nan
    circles = np.repeat(["Keru", "Bilara", "Pipar", "Balesar", "Luni", "Osian"], 20).astype(object)
    columns = {"Code": np.arange(101, 221), "Circle": circles, "Last {year}": x, "Wheat": y}
    return Inputs(table_from_columns("my villages.csv", columns | changes))


def in_both(study, inputs):
    english = run_study(study, inputs).report
    with in_locale(HINDI):
        return english, run_study(study, inputs).report


@pytest.mark.parametrize("study", [COMPARE, DRAW, ESTIMATE, POVERTY])
def test_numbers_keys_and_flags_are_the_same_in_hindi(study):
    english, hindi = in_both(study, villages(sampled=study.job == "estimate"))
    for ours, theirs in zip(english.records.columns, hindi.records.columns, strict=True):
        assert ours.key == theirs.key
        if ours.key not in ("note", "remarks"):
            np.testing.assert_array_equal(ours.values, theirs.values, ours.key)
    tables = [
        [
            table
            for section in report.sections
            if section.sheet != "hidden"
            for table in section.tables
        ]
        for report in (english, hindi)
    ]
    assert any(in_hindi(table.title) for table in tables[1])
    for one, other in zip(*tables, strict=True):
        for ours, theirs in zip(one.columns, other.columns, strict=True):
            assert ours.key == theirs.key
            np.testing.assert_array_equal(ours.tones, theirs.tones, ours.key)
            if ours.values.dtype != object:
                np.testing.assert_array_equal(ours.values, theirs.values, ours.key)


@pytest.mark.parametrize(
    ("study", "changes", "typed"),
    [
        (replace(COMPARE, sizes=("a {few}",)), {}, ["“a {few}”"]),
        (replace(COMPARE, sizes=("500",)), {}, ["500", "120"]),
        (replace(COMPARE, estimators=("direct-ration",)), {}, ["“direct-ration”", "direct-ratio"]),
        (replace(COMPARE, estimators=("composite:weight=2",)), {}, ["weight", "“2”", "pooled"]),
        (replace(COMPARE, domains=Domains(keep=(("Circle", ("Kheru",)),))), {}, ["Kheru", "Keru"]),
        (replace(COMPARE, columns=replace(COLUMNS, y="")), {}, ["(y)"]),
        (COMPARE, {"Last {year}": np.r_[np.nan, np.ones(119)]}, ["Last {year}", "my villages.csv"]),
        (DRAW, {"Last {year}": np.r_[-5.0, np.ones(119)]}, ["Keru"]),
        (DRAW, {"Code": np.r_[102, np.arange(102, 221)]}, ["“Code”", "“102”", "my villages.csv"]),
        (ESTIMATE, {"Wheat": np.full(120, np.nan)}, ["“Wheat”", "my villages.csv"]),
    ],
)
def test_bad_input_is_explained_in_hindi_with_the_users_text_intact(study, changes, typed):
    inputs = villages(**changes)
    with pytest.raises(InputError) as english:
        run_study(study, inputs)
    with in_locale(HINDI), pytest.raises(InputError) as hindi:
        run_study(study, inputs)
    problem = hindi.value.problem
    assert replace(problem, message="") == replace(english.value.problem, message="")
    assert problem.message.endswith("।")
    assert all(text in problem.message for text in typed), problem.message
    assert not re.search(r"\b(the|of|in|and|or|is)\b", problem.message), problem.message


def descriptions():
    yield from (kind.summary for kind in DESIGNS.values())
    for estimator in ESTIMATORS.values():
        yield from (estimator.use, estimator.errors, estimator.needs)
        yield from (constant.help for constant in estimator.constants)
    for reader in READERS.values():
        yield reader.row
        for role in reader.roles(ESTIMATE).values():
            yield from (role.name, role.title)
    for reason in vars(reasons).values():
        if isinstance(reason, reasons.Reason):
            yield from (reason.why, reason.cure)
    yield parse_spec("synthetic-log:beta=optimal").label


def test_descriptions_follow_the_language_there_and_back():
    english, flagged = list(descriptions()), {reasons.TOO_WIDE: True}
    with in_locale(HINDI):
        assert [text for text in descriptions() if not in_hindi(text)] == []
        assert not re.search("[A-Za-z]", parse_spec("synthetic-log:beta=optimal").label)
        assert flagged[reasons.TOO_WIDE]
    assert list(descriptions()) == english
    assert not any(map(in_hindi, english))


@pytest.mark.parametrize("case", ["levels", "search", "sweep", "sample"])
def test_other_words_take_no_simulation_and_bring_no_english_with_them(case, plain, monkeypatch):
    study, inputs = replace(COMPARE, sizes=("24",)), villages(case == "sample")
    if case == "levels":
        study = replace(study, domains=Domains(dropped=("Osian",), levels=("all",)))
    elif case == "search":
        study = replace(study, estimators=("direct-ratio",), reading=Reading(find_size=True))
    elif case == "sweep":
        project = EXAMPLE["normal"].load()
        study, inputs = replace(project.study, replicates=20), project.inputs
    else:
        study = replace(study, estimators=("direct-ratio",), replicates=8)
    prepared = Preparation(study, inputs)
    first = run_study(study, inputs, prepared=prepared)
    reworded = replace(study, unit_name="hamlet", heading=Heading("Rabi wheat", "hectares"))
    with in_locale(HINDI):
        fresh = [plain(run_study(each, inputs).report) for each in (study, reworded)]
        monkeypatch.setattr(cases, "simulate", None)
        for each, expected in zip((study, reworded), fresh, strict=True):
            again = run_study(each, inputs, previous=first, prepared=prepared).report
            assert plain(again) == expected != plain(first.report)


def test_a_case_chosen_in_one_language_is_found_in_the_other():
    inputs = villages()
    english, hindi = in_both(COMPARE, inputs)
    for place in (0, 3):
        assert english.cases[place] != hindi.cases[place]
        study = replace(COMPARE, reading=Reading(case=hindi.cases[place]))
        assert run_study(study, inputs).working[0].shown[0].case.label == english.cases[place]


def test_an_answer_on_a_unit_without_an_id_holds_in_every_language():
    study, inputs = replace(ESTIMATE, columns=replace(COLUMNS, id="")), villages(sampled=True)
    with in_locale(HINDI):
        query = check(study, inputs).queries[0]
    assert in_hindi(query.name)
    assert query.unit == check(study, inputs).queries[0].unit
    answered = replace(study, answers=(Answer(query.unit, "Wheat", query.reported),))
    assert query.unit not in [each.unit for each in check(answered, inputs).queries]


def test_lists_counts_and_figures_follow_the_locale():
    assert counted(2, "{odd} word") == "2 {odd} words"
    with in_locale(HINDI):
        assert listing(["a", "b", "c", "d"], 2) == "a, b और 2 अन्य"
        assert counted(123456, "domain") == "1,23,456 क्षेत्र"
        assert named(["Keru", "Luni"], "domain") == "क्षेत्र Keru और Luni"
        assert (figure(1234567.8), as_typed(123456.5)) == ("12,34,568", "1,23,456.5")
        assert (percent(123456), percent(5.0)) == ("1,23,456%", "5%")
