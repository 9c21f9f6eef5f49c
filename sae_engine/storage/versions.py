"""What the JSON of a study file holds, with a loader for each version of the format.

A field added with a default needs no new version. Any other change does: raise `VERSION`, and
make the old loader rewrite its JSON and hand it to the new one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sae_engine.core.report import Report
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.storage.consistency import check_report, check_study
from sae_engine.storage.members import Members
from sae_engine.storage.project import Outcome, Project
from sae_engine.storage.values import decode, encode

VERSION = 2


@dataclass(frozen=True, eq=False)
class Results:
    """An `Outcome` as it is saved."""

    report: Report
    same_data: bool
    """Whether the report came from the data in the file."""
    study: Study | None
    """The settings behind the report; None when they are the file's own."""
    outdated: bool = False


@dataclass(frozen=True, eq=False)
class Contents:
    """A `Project` as it is saved."""

    inputs: Inputs
    study: Study = Study()
    results: Results | None = None


def dump(project: Project, members: Members) -> dict[str, Any]:
    """The JSON of the current version; tables and arrays go to `members`."""
    results = None
    if outcome := project.outcome:
        study = None if outcome.study == project.study else outcome.study
        results = Results(outcome.report, outcome.inputs is project.inputs, study, outcome.outdated)
    return encode(Contents(project.inputs, project.study, results), Contents, members)


def _load_version_1(document: dict[str, Any], members: Members) -> Project:
    """Its results are kept, but their flags and hidden sheets follow laxer rules."""
    if isinstance(results := document.get("results"), dict):
        results["outdated"] = True
    return _load_version_2(document, members)


def _load_version_2(document: dict[str, Any], members: Members) -> Project:
    contents: Contents = decode(document, Contents, members, "")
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
}
