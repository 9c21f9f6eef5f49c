"""A study from the command line's flags. Flags that are not given leave a setting as it was."""

import csv
from argparse import Namespace
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from sae_engine.cli.import_flags import import_options
from sae_engine.core.jobs import JOBS, job_of
from sae_engine.core.study import (
    CROSSED,
    Columns,
    DesignChoice,
    Domains,
    Indicator,
    Neighbours,
    Shape,
    Study,
    Variables,
)
from sae_engine.designs.registry import DESIGNS, settings_read
from sae_engine.estimators import parse_spec
from sae_engine.export.field_sheet import is_field_sheet, written_in
from sae_engine.frames.inputs import Inputs, with_asked_rows
from sae_engine.frames.shapes.registry import READERS
from sae_engine.frames.variables import y_names
from sae_engine.guessing.area_columns import shows_a_sample
from sae_engine.guessing.columns import blank_share, is_survey, named_outright
from sae_engine.guessing.file_roles import with_tables_of_areas
from sae_engine.guessing.headers import unit_of_measure
from sae_engine.guessing.sampled import likely_weights, only_sampled
from sae_engine.guessing.settling import fitted_to
from sae_engine.importing import read_table
from sae_engine.importing.boundaries import read_boundaries, read_pairs
from sae_engine.importing.table import Table
from sae_engine.jobs.planning import default_estimators
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import is_study_file, load_project
from sae_engine.storage.project import Project
from sae_engine.support import InputError, Watch, listing, name_key
from sae_engine.workflow.adding_areas import read_tables
from sae_engine.workflow.answering import answer_named, with_answer
from sae_engine.workflow.defaults import guess_study, switch_job
from sae_engine.workflow.following import next_season, receiving
from sae_engine.workflow.mapping import with_borrowing
from sae_engine.workflow.opening import open_file, open_together
from sae_engine.workflow.relisting import with_list
from sae_engine.workflow.sheets import LooseSheetError, add_sheets, awaiting_returns
from sae_engine.workflow.usual_designs import planned_from_sample

T = TypeVar("T")
_FOR_EACH_Y: dict[str, tuple[str, dict[str, Any], bool]] = {
    "category": ("counted", {}, False),
    "no_answer": ("no_answer", {"none": ""}, False),
    "choices": ("choice_lists", {"several": True, "one": False}, True),
    "report": ("report", {"total": "total", "mean": "mean"}, True),
    "earlier": ("earlier", {"none": ""}, False),
    "times": ("times", {"none": ""}, False),
}
"""Flags that take `[Y=]VALUE`: the field of `Variables`, some words, and whether only those do."""


def project_from(arguments: Namespace, watch: Watch) -> Project:
    """The data and the study for `compare`, `draw` or `estimate`."""
    flags = {
        name: value
        for name, value in vars(arguments).items()
        if value is not None and value is not False
    }
    if "y" in flags:
        flags["y"], *flags["more"] = flags["y"]
    if strata := flags.get("stratum"):
        named = dict.fromkeys(name for name in strata if name.lower() != "none")
        flags["stratum"] = "none" if strata[-1].lower() == "none" else CROSSED.join(named)
    if "se" in flags:
        flags |= {"variance": flags["se"], "errors": "standard-errors"}
    opened, flags = _opened(arguments, flags, watch)
    study, inputs = opened.study, opened.inputs
    if "cluster" in flags and not any(table.has(flags["cluster"]) for table in inputs.tables):
        flags["cluster"] = flags["cluster"].replace("+", CROSSED)
    if "substitute" in flags:
        pairs = (_pair(text, "--substitute takes OLD=NEW") for text in flags["substitute"])
        flags["substitutes"] = [*(study.substitutes or ()), *pairs]
    if "by" in flags:
        groups = (name for name in flags["by"] if name.lower() != "none")
        flags["by"] = [name if inputs.home(name) else name.replace("+", CROSSED) for name in groups]
    flags["official_totals"] = [_total(text) for text in flags.get("official_total", ())] or None
    flags.setdefault("benchmark", "official" if flags["official_totals"] else None)
    flags |= {
        "labels": flags.get("label"),
        "sizes": flags.get("n"),
        "estimators": flags.get("estimator"),
    }
    flags |= {
        "adjacency": read_pairs(Path(flags["adjacency"]), watch) if "adjacency" in flags else None,
        "boundaries": _boundaries(flags, watch),
        "size": flags.get("count", flags.get("size")),
    }
    if (flags["size"] or "").lower() == "none":
        flags["size"] = ""
    if flags.get("weight", "").lower() == "none" and not inputs.home("none"):
        flags["weight"] = ""
    for flag, indicator in (("below", "head-count"), ("gap_below", "poverty-gap")):
        if flag in flags:
            flags["indicator"] = Indicator(indicator, flags[flag])  # type: ignore[arg-type]
    study = replace(
        _with(study, flags),
        columns=_with(study.columns, flags),
        domains=_domains(study.domains, flags, inputs.table),
        designs=_designs(study.designs, flags),
        reading=_with(
            study.reading, {"totals": "total" in flags.get("report", ()) or None} | flags
        ),
        release=_with(study.release, flags),
        heading=_with(study.heading, flags),
    )
    if flags["boundaries"] and not flags["adjacency"] and job_of(study).estimates:
        study = with_borrowing(study, True)
    inputs = with_asked_rows(study, inputs)
    study = _joins(fitted_to(replace(study, variables=_variables(study, flags)), inputs), flags)
    if only_sampled(study, inputs) and not study.drawn_by:
        planned = planned_from_sample(study, inputs, DesignChoice())
        designs = study.designs if "design" in flags else planned.designs
        study = replace(planned, designs=designs, sizes=tuple(flags.get("n", planned.sizes)))
    if flags.get("by") == []:
        areas = (study.columns.domain, *study.domains.larger)
        study = replace(study, meanings=replace(study.meanings, areas=areas))
    if (
        not job_of(study).tries_several
        and max(len(flags.get(name, ())) for name in ("design", "n")) > 1
    ):
        raise _bad(f"“sae {study.job}” takes one --design and one --n.")
    if flags["official_totals"] and study.release.benchmark != "official":
        raise _bad("--official-total and --benchmark direct name two different totals. Give one.")
    typed = {str(sum(n for _, n in choice.typed)) for choice in study.designs if choice.typed}
    if typed and "allocation" in flags and not typed >= set(flags.get("n", ())):
        raise _bad(
            f"The typed allocation adds up to {typed.pop()}. Leave out --n, or make it that."
        )
    if "constants_from" in flags:
        study = replace(study, estimators=_carried(study.estimators, flags["constants_from"]))
    if "estimator" not in flags and {"per", "cluster", "indicator"} & set(flags):
        study = replace(study, estimators=())
    study = replace(study, estimators=study.estimators or default_estimators(study))
    return Project(_answered(study, inputs, flags), inputs)


def following_season(arguments: Namespace, watch: Watch) -> Project:
    """The study for `next`."""
    share = None
    if text := arguments.replace:
        share = _number(float, text.removesuffix("%"), "--replace")
        share /= 100 if text.endswith("%") or share > 1 else 1
    listed = read_table(arguments.list, watch=watch) if arguments.list else None
    return next_season(open_file(arguments.file, watch=watch), listed, share, watch)


def _opened(
    arguments: Namespace, flags: dict[str, Any], watch: Watch
) -> tuple[Project, dict[str, Any]]:
    """The files that the command names, and the flags with those that go without saying."""
    paths, options = (
        [*map(Path, (arguments.file, *flags.get("sheets", ())))],
        import_options(arguments),
    )
    plain = len(paths) == 1 and not (is_study_file(paths[0]) or is_field_sheet(paths[0]))
    if len(paths) > 1:
        project = open_together(paths, options, watch)
    elif not plain:
        project = open_file(paths[0], options, watch=watch)
    else:
        project = Project(Study(arguments.command), Inputs(read_table(paths[0], options, watch)))
        _refuse_loose_sheet(project.inputs.table, flags)
    if "list" in flags:
        project = with_list(awaiting_returns(project), read_table(flags["list"], watch=watch))
    if "areas" in flags:
        tables = read_tables([*map(Path, flags["areas"])], watch=watch)
        inputs = with_tables_of_areas(project.inputs, tables)
        inputs = inputs or replace(project.inputs, areas=(*project.inputs.areas, *tables))
        project = replace(project, inputs=inputs)
    if plain:
        flags = _implied(flags, project.inputs) | flags
    if "sample" in flags:
        project, own = (
            receiving(project, Path(flags["sample"][0])),
            import_options(arguments, "sample-"),
        )
        kept = (
            project.inputs if len(paths) > 1 else project.inputs.with_tables([project.inputs.table])
        )
        project = add_sheets(
            replace(project, inputs=kept), [*map(Path, flags["sample"])], own, watch
        )
    return Project(
        switch_job(project.study, project.inputs, arguments.command), project.inputs
    ), flags


def _refuse_loose_sheet(table: Table, flags: dict[str, Any]) -> None:
    """Unless y is blank in most rows, as in a frame, it would be taken for a census."""
    y = flags.get("y", "")
    framed = "sample" in flags or (table.has(y) and blank_share(table, y) > 0.5)
    if written_in(table) and flags["command"] == "estimate" and not framed:
        raise LooseSheetError(table.name)


def _answered(study: Study, inputs: Inputs, flags: dict[str, Any]) -> Study:
    pairs = [_pair(text, "--correct takes ID=VALUE") for text in flags.get("correct", ())]
    given = [
        *((unit, "right", 0.0) for unit in flags.get("confirm", ())),
        *((unit, "missing", 0.0) for unit in flags.get("missing", ())),
        *((unit, "corrected", _number(float, value, "--correct")) for unit, value in pairs),
    ]
    prepared = Preparation(study, inputs)
    for each in given:
        study = with_answer(study, answer_named(prepared, *each))
    return study


def _with(settings: T, flags: dict[str, Any]) -> T:
    """The settings, with each field that has a flag of its name replaced."""
    given = {f.name: flags[f.name] for f in fields(settings) if flags.get(f.name) is not None}  # type: ignore[arg-type]
    return replace(
        settings, **{k: tuple(v) if isinstance(v, list) else v for k, v in given.items()}
    )  # type: ignore[type-var]


def _implied(flags: dict[str, Any], inputs: Inputs) -> dict[str, Any]:
    """What goes without saying for a plain data file."""
    job, table = flags["command"], inputs.table
    named = named_outright(table)
    shape: Shape = "units"
    if "count" in flags:
        shape = "kinds"
    elif "variance" in flags or "effective_n" in flags:
        shape = "summaries" if JOBS[job].knows_y else "areas"
    elif "sample" in flags and ("size" in flags or ("id" not in flags and "size" in named)):
        shape = "domains"
    elif "areas" in flags and JOBS[job].has_returns and "sample" not in flags:
        told = "size" in flags or "times" in flags or shows_a_sample(inputs)
        shape = (
            "survey"
            if told and is_survey(table, flags.get("y", ""), flags.get("weight", ""))
            else shape
        )
    if shape == "units" and "size" in flags:
        raise _bad("--size describes a table of domains: add --variance, --sample or --areas.")
    if "season" in flags and shape != "areas":
        raise _bad("--season describes a table of direct estimates: add --variance or --se.")
    implied: dict[str, Any] = {"shape": shape}
    sized = "size" in named and "size" in READERS[shape].roles(Study(job))
    if sized and (shape != "areas" or named["size"] in table.columns):
        implied |= {"size": named["size"], "size_guessed": shape == "areas" and "size" not in flags}
    if "grid" in flags:
        implied["y"] = "count"
    if {"grid", "row", "column"} & set(flags) or any(
        DESIGNS[name].on_grid for name in flags.get("design", ())
    ):
        implied |= {part: named[part] for part in ("row", "column") if part in named}
        implied["design"] = ["adaptive"]
    elif "size_measure" in flags:
        implied["design"] = ["pps"]
    elif "per_cluster" in flags or ("cluster" in flags and not JOBS[job].has_returns):
        implied["design"] = ["two-stage"]
    elif {"stratum", "allocation"} & set(flags):
        implied["design"] = ["stratified"]
    if JOBS[job].knows_y and shape == "units" and not {"x", "sample", "size_measure"} & set(flags):
        used = (flags.get("y", ""), *flags.get("more", ()), flags.get("per", ""))
        implied["weight"] = likely_weights(table, used)
    if JOBS[job].makes_sheet:
        guessed: Columns = guess_study(inputs, "draw").columns
        implied["label"] = list(guessed.labels)
        implied["unit"] = unit_of_measure(table, flags.get("y", ""))
    return implied


def _joins(study: Study, flags: dict[str, Any]) -> Study:
    pairs = [_pair(text, "--same-area takes NAME=DOMAIN") for text in flags.get("same_area", ())]
    said = {"repeated": flags.get("repeated_areas"), "covered": flags.get("all_areas")}
    joins = (_with(join, said | {"paired": (*join.paired, *pairs)}) for join in study.joins)
    return replace(study, joins=tuple(joins))


def _boundaries(flags: dict[str, Any], watch: Watch) -> Neighbours | None:
    if "boundaries" not in flags:
        if "boundary_key" in flags:
            raise _bad("--boundary-key names a field of --boundaries. Add that.")
        return None
    return replace(
        read_boundaries(Path(flags["boundaries"]), watch), key=flags.get("boundary_key", "")
    )


def _variables(study: Study, flags: dict[str, Any]) -> Variables:
    variables = _with(
        study.variables, {name: flags.get(name) for name in ("more", "last_season", "indicator")}
    )
    names = y_names(replace(study, variables=variables))
    keys = [*map(name_key, names)]
    own = [_pair(text, "--own-x takes Y=COL") for text in flags.get("own_x", ())]
    if unknown := [y for y, _ in own if name_key(y) not in keys]:
        raise _bad(f"--own-x names “{unknown[0]}”, which is not a --y.")
    changed: dict[str, Any] = {"own_x": (*variables.own_x, *own)}
    for flag, (setting, words, only) in _FOR_EACH_Y.items():
        given = []
        for text in flags.get(flag, ()):
            y, equals, value = text.partition("=")
            ys, value = (
                ([y], value)
                if equals and name_key(y) in (*keys, name_key(study.columns.per))
                else (names, text)
            )
            if only and value not in words:
                raise _bad(
                    f"--{flag} takes {' or '.join(words)}, after any “Y=”, and not “{text}”."
                )
            given += [(y, words.get(value, value)) for y in ys]
        said = {name_key(y) for y, _ in given}
        kept = [entry for entry in getattr(variables, setting) if name_key(entry[0]) not in said]
        changed[setting] = (*kept, *given)
    return replace(variables, **changed)


def _designs(designs: tuple[DesignChoice, ...], flags: dict[str, Any]) -> tuple[DesignChoice, ...]:
    own: dict[str, Any] = {f.name: flags[f.name] for f in fields(DesignChoice) if f.name in flags}
    if own.get("cluster", "").lower() == "none":
        own["cluster"] = ""
    designs = tuple(map(DesignChoice, flags["design"])) if "design" in flags else designs
    for name in own:
        read = (settings_read(DESIGNS[choice.name], flags["command"]) for choice in designs)
        if own[name] != "" and not any(name in settings for settings in read):
            raise _bad(
                f"--{name.replace('_', '-')} has no effect on the design chosen. "
                "Add a --design that uses it."
            )
    if own.get("stratum", "").lower() == "none":
        own["stratum"] = ""
    if "condition" in own:
        text = own["condition"].replace(" ", "").replace("≥", ">=").removeprefix("y")
        own["inclusive"] = text.startswith(">=")
        own["condition"] = _number(float, text.removeprefix(">").removeprefix("="), "--condition")
    if own.get("allocation", "equal") not in ("proportional", "equal", "neyman"):
        usage = (
            "--allocation takes proportional, equal, neyman, or a size for each stratum as A=5,B=7"
        )
        pairs = [_pair(part, usage) for part in _split(own["allocation"])]
        own |= {
            "allocation": "typed",
            "typed": tuple((k, _number(int, v, "--allocation")) for k, v in pairs),
        }
    return tuple(replace(choice, **own) for choice in designs)


def _domains(domains: Domains, flags: dict[str, Any], table: Table) -> Domains:
    keep = [_pair(text, "--keep takes COL=V1,V2") for text in flags.get("keep", ())]
    groups = [_pair(text, "--group takes NAME=D1,D2") for text in flags.get("group", ())]
    return Domains(
        (*domains.dropped, *flags.get("drop", ())),
        (
            *domains.renamed,
            *(_pair(text, "--rename takes OLD=NEW") for text in flags.get("rename", ())),
        ),
        (
            *domains.groups,
            *((member, name) for name, members in groups for member in _split(members)),
        ),
        (*domains.keep, *((column, _values(table, column, values)) for column, values in keep)),
        tuple(flags["level"]) if "level" in flags else domains.levels,
        (*domains.undivided, *flags.get("undivided", ())),
        (
            *domains.events,
            *((name, True) for name in flags.get("event", ())),
            *((name, False) for name in flags.get("no_event", ())),
        ),
    )


def _carried(specs: tuple[str, ...], path: str) -> tuple[str, ...]:
    """The SPECs with a saved comparison's values for `optimal`, or else all that it has."""
    outcome = load_project(Path(path)).outcome
    if outcome is None or outcome.report.handover is None or not outcome.report.handover.carried:
        raise _bad(f"{path} holds no optimal constants. Save a comparison that includes some.")
    carried = [(parse_spec(found), typed) for found, typed in outcome.report.handover.carried]

    def with_values(text: str) -> str:
        spec = parse_spec(text)
        same = (
            typed
            for found, typed in carried
            if (found.estimator, found.complete) == (spec.estimator, spec.complete)
        )
        return next(same, text)

    filled = tuple(map(with_values, specs))
    if specs and filled == specs:
        offered = listing([found.text for found, _ in carried])
        raise _bad(f"{path} has constants only for {offered}. Name one of those with --estimator.")
    return filled or tuple(typed for _, typed in carried)


def _total(text: str) -> tuple[str, float]:
    region, _, total = text.rpartition("=")
    return region, _number(float, total, "--official-total")


def _pair(text: str, usage: str) -> tuple[str, str]:
    # The search starts at the second character, because a name may itself begin with "=".
    place = text.find("=", 1)
    if place < 0 or not text[place + 1 :].strip():
        raise _bad(f"{usage}, not “{text}”.")
    return text[:place].strip(), text[place + 1 :].strip()


def _split(text: str) -> tuple[str, ...]:
    """Values between commas; one that holds a comma goes in double quotes."""
    return tuple(
        value.strip()
        for value in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    )


def _values(table: Table, column: str, text: str) -> tuple[str, ...]:
    """The same, but parts that together spell one of the column's values stay together."""
    held = {*map(name_key, table.labels(column).names)} if table.has(column) else set()
    parts, found = list(_split(text)), []
    most = 1 + max((name.count(",") for name in held), default=0)
    while parts:
        ends = range(min(len(parts), most), 1, -1)
        end = next((end for end in ends if name_key(",".join(parts[:end])) in held), 1)
        found.append(", ".join(parts[:end]))
        del parts[:end]
    return tuple(found)


def _number(kind: Callable[[str], T], text: str, flag: str) -> T:
    try:
        return kind(text)
    except ValueError:
        raise _bad(f"{flag} needs a number, not “{text}”.") from None


def _bad(message: str) -> InputError:
    return InputError("bad-arguments", message)
