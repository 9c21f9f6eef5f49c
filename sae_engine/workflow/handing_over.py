"""The pages that a study's results are handed over as."""

from dataclasses import replace

from sae_engine.core.bulletin import Bulletin, Office
from sae_engine.export.copies import Copy
from sae_engine.reporting import bulletin_of, has_bulletin
from sae_engine.storage.project import Project
from sae_engine.workflow.district import is_invented, retranslated

_NO_OFFICE = Office()


def pages_of(project: Project, office: Office = _NO_OFFICE) -> Bulletin:
    """The bulletin or the sampling plan of a study that has been run, in the locale in force."""
    assert project.outcome is not None
    masthead = project.study.masthead
    if is_invented(project.inputs):
        masthead = retranslated(masthead)
    study = replace(project.outcome.study, masthead=masthead)
    return bulletin_of(project.outcome.report, study, office)


def opening_pages(project: Project, copy: Copy, office: Office = _NO_OFFICE) -> Bulletin | None:
    """What a workbook opens on: only the copy for publication has such pages."""
    wanted = copy == "publication" and project.outcome and has_bulletin(project.outcome.report)
    return pages_of(project, office) if wanted else None
