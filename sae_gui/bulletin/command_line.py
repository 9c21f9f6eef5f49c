"""`sae-workbench STUDY --bulletin FILE.pdf`: the pages without the window."""

import sys
from dataclasses import replace
from pathlib import Path

from sae_engine.storage import is_study_file
from sae_engine.support import InputError, Locale, in_locale, only_match, tr
from sae_engine.workflow import open_file, pages_of, run_study
from sae_gui.bulletin.output import write_pdf
from sae_gui.state.office import remembered_office
from sae_gui.state.preferences import Preferences, settings_folder


def write_bulletin(source: Path, target: Path, locale: Locale) -> int:
    """Run a study or a field sheet afresh, and write its pages. Returns the exit status."""
    try:
        with in_locale(locale):
            if target.suffix.lower() != ".pdf":
                raise InputError("bad-arguments", tr("The bulletin's name must end in .pdf."))
            source = Path(only_match(str(source)))
            project = open_file(source)
            if not is_study_file(source) and project.inputs.sample is None:
                message = tr(
                    "{name} is neither a saved study nor a filled-in field sheet. Open it in the "
                    "window, check its columns, and save the study.",
                    name=source.name,
                )
                raise InputError("no-bulletin", message)
            outcome = run_study(project.study, project.inputs)
            office = remembered_office(Preferences(settings_folder()))
            write_pdf(pages_of(replace(project, outcome=outcome), office), target)
    except InputError as error:
        print(f"sae-workbench: {error.problem.message}", file=sys.stderr)
        return 2
    for note in outcome.report.notes:
        print(note, file=sys.stderr)
    return 0
