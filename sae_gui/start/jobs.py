"""The three jobs, in the words that the start page and the workspace share."""

from sae_engine.core import Job
from sae_engine.support import tr


def job_words() -> dict[Job, tuple[str, str]]:
    """Each job's name and purpose."""
    return {
        "compare": (
            tr("Compare"),
            tr("Find the best design, estimator and size on last season's list."),
        ),
        "draw": (
            tr("Draw"),
            tr("Select this season's units to visit, as an Excel field sheet."),
        ),
        "estimate": (
            tr("Estimate"),
            tr("Turn the filled-in sheet into figures with honest error bars."),
        ),
    }
