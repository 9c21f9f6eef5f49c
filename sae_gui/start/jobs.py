"""The three jobs, in the words that the start page and the workspace share."""

from PySide6.QtCore import QCoreApplication

from sae_engine.core import Job


def job_words() -> dict[Job, tuple[str, str]]:
    """Each job's name and purpose."""
    translate = QCoreApplication.translate
    return {
        "compare": (
            translate("Jobs", "Compare"),
            translate("Jobs", "Find the best design, estimator and size on last season's list."),
        ),
        "draw": (
            translate("Jobs", "Draw"),
            translate("Jobs", "Select this season's units to visit, as an Excel field sheet."),
        ),
        "estimate": (
            translate("Jobs", "Estimate"),
            translate("Jobs", "Turn the filled-in sheet into figures with honest error bars."),
        ),
    }
