"""The engine for Python programs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from sae_engine.core.study import Study
from sae_engine.export.copies import Copy, export_report, refuse_filled
from sae_engine.frames.inputs import Inputs, with_asked_rows
from sae_engine.guessing.settling import fitted_to
from sae_engine.jobs.planning import default_estimators
from sae_engine.storage import save_project
from sae_engine.storage.project import Outcome, Project
from sae_engine.workflow.adding_areas import read_tables, with_areas_of
from sae_engine.workflow.handing_over import opening_pages
from sae_engine.workflow.opening import open_file
from sae_engine.workflow.running import run_study
from sae_engine.workflow.sheets import add_sheets, awaiting_returns

if TYPE_CHECKING:
    import pandas as pd


class Results:
    """What `run` found."""

    def __init__(self, outcome: Outcome, inputs: Inputs) -> None:
        self._project, self._report = Project(outcome.study, inputs, outcome), outcome.report

    @property
    def summary(self) -> str:
        """The answer, in a few sentences."""
        first = self._report.sections[0]
        return "\n".join((*first.paragraphs, *first.warnings))

    @property
    def notes(self) -> tuple[str, ...]:
        """Everything that was done to the data, and every caution."""
        return self._report.notes

    def to_frame(self) -> "pd.DataFrame":
        """The rows and columns that the command line's `--csv` prints."""
        import pandas as pd

        return pd.DataFrame({column.key: column.values for column in self._report.records.columns})

    def to_excel(
        self, path: str | Path, *, for_publication: bool = False, overwrite: bool = False
    ) -> None:
        """Write the report, or a draw's field sheet. Only `overwrite` replaces a filled-in one."""
        copy: Copy = "publication" if for_publication else "working"
        bulletin = opening_pages(self._project, copy)
        export_report(self._report, Path(path), copy, overwrite, bulletin=bulletin)

    def save(self, path: str | Path) -> None:
        """Write a study file with the data, the settings and these results."""
        refuse_filled(Path(path))
        save_project(self._project, Path(path))


def run(
    path: str | Path,
    study: Study | None = None,
    *,
    sample: str | Path | Sequence[str | Path] | None = None,
    areas: str | Path | Sequence[str | Path] = (),
) -> Results:
    """Run a study on a data file. A saved study or a field sheet brings its own settings."""
    project = open_file(path, as_list=study is not None)
    if sample is not None:
        project = project if study else awaiting_returns(project)
        alone = Project(study or project.study, project.inputs.with_tables([project.inputs.table]))
        project = add_sheets(alone, _paths(sample))
    if areas:
        project = with_areas_of(project, read_tables(_paths(areas)))
    study, inputs = study or project.study, project.inputs
    inputs = with_asked_rows(study, inputs)
    study = fitted_to(study, inputs)
    study = replace(study, estimators=study.estimators or default_estimators(study))
    return Results(run_study(study, inputs), inputs)


def _paths(given: str | Path | Sequence[str | Path]) -> list[Path]:
    return [*map(Path, [given] if isinstance(given, str | Path) else given)]
