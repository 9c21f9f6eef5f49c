"""What the JSON of a study file holds, with a loader for each version of the format.

A field added with a default needs no new version. Any other change does: raise `VERSION`, and
make the old loader rewrite its JSON and hand it to the new one.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from sae_engine.core.findings import Findings
from sae_engine.core.report import Report
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.headers import noun_in
from sae_engine.storage.consistency import check_report, check_study
from sae_engine.storage.members import Members
from sae_engine.storage.project import Outcome, Project
from sae_engine.storage.values import decode, encode

VERSION = 3
_RENAMED_IN_3 = {
    "study.variables.measure.indicator": "kind",
    "study.variables.measure": "indicator",
    "results.study.variables.measure.indicator": "kind",
    "results.study.variables.measure": "indicator",
    "results.report.glances": "overviews",
    "results.report.findings.measure": "scale",
    "results.report.plan.prospects": "forecasts",
}


@dataclass(frozen=True, eq=False)
class SavedOutcome:
    """An `Outcome` as it is saved."""

    report: Report
    same_data: bool
    """Whether the report came from the data in the file."""
    study: Study | None
    """The settings behind the report; None when they are the file's own."""
    outdated: bool = False


@dataclass(frozen=True, eq=False)
class SavedProject:
    """A `Project` as it is saved."""

    inputs: Inputs
    study: Study = Study()
    results: SavedOutcome | None = None


def dump(project: Project, members: Members) -> dict[str, Any]:
    """The JSON of the current version; tables and arrays go to `members`."""
    results = None
    if outcome := project.outcome:
        study = None if outcome.study == project.study else outcome.study
        results = SavedOutcome(
            outcome.report, outcome.inputs is project.inputs, study, outcome.outdated
        )
    return encode(SavedProject(project.inputs, project.study, results), SavedProject, members)


def _load_version_1(document: dict[str, Any], members: Members) -> Project:
    """Its results are kept, but their flags and hidden sheets follow laxer rules."""
    if isinstance(results := document.get("results"), dict):
        results["outdated"] = True
    return _load_version_2(document, members)


def _load_version_2(document: dict[str, Any], members: Members) -> Project:
    """Some fields had other names, two were never set, and larger areas had no nouns."""
    for old, new in _RENAMED_IN_3.items():
        *path, name = old.split(".")
        for record in _records_at(document, path):
            if name in record:
                record[new] = record.pop(name)
    for path in (["study", "variables"], ["results", "study", "variables"]):
        for record in _records_at(document, path):
            record.pop("shared", None)
            record.pop("design_x", None)
            with suppress(KeyError, TypeError, ValueError):  # Only a variable's last one counted.
                record["counted"] = [*map(list, dict(record["counted"]).items())]
    project = _load_version_3(document, members)
    if (outcome := project.outcome) is None:
        return project
    report = replace(outcome.report, findings=tuple(map(_with_nouns, outcome.report.findings)))
    return replace(project, outcome=replace(outcome, report=report))


def _with_nouns(findings: Findings) -> Findings:
    headers = [
        *(each.level for each in findings.levels),
        findings.map and findings.map.outline_label,
    ]
    nouns = tuple((header, noun) for header in headers if header and (noun := noun_in(header)))
    return replace(findings, nouns=replace(findings.nouns, columns=nouns))


def _records_at(data: Any, path: list[str]) -> Iterator[dict[str, Any]]:
    """The objects that a path of fields leads to, through any arrays on the way."""
    if isinstance(data, list):
        for item in data:
            yield from _records_at(item, path)
    elif isinstance(data, dict):
        yield from _records_at(data.get(path[0]), path[1:]) if path else [data]


def _load_version_3(document: dict[str, Any], members: Members) -> Project:
    contents: SavedProject = decode(document, SavedProject, members, "")
    check_study(contents.study)
    outcome = None
    if results := contents.results:
        check_report(results.report)
        inputs = contents.inputs if results.same_data else None
        outcome = Outcome(
            results.study or contents.study, inputs, results.report, outdated=results.outdated
        )
    return Project(contents.study, contents.inputs, outcome)


LOADERS: dict[int, Callable[[dict[str, Any], Members], Project]] = {
    1: _load_version_1,
    2: _load_version_2,
    3: _load_version_3,
}
