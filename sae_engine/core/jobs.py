"""The three jobs, each described once. Other code asks what a job does, and not which it is."""

from dataclasses import dataclass

from sae_engine.core.study import Job, Study
from sae_engine.support import later
from sae_engine.support.descriptions import translating


@translating("title", "purpose", "design_title", "file_name")
@dataclass(frozen=True, eq=False)
class JobKind:
    """What sets one job apart."""

    title: str
    purpose: str
    design_title: str
    file_name: str
    """What the name of its workbook ends on."""
    knows_y: bool = False
    """Whether the list has y for every unit, so that samples can be simulated and judged."""
    tries_several: bool = False
    """Whether it uses every design and size of the study, or only the first."""
    selects: bool = True
    """Whether it selects samples of a given size, or is handed one from the field."""
    estimates: bool = True
    """Whether it runs estimators on y. If not, y is only the heading of a column to fill in."""

    @property
    def most_designs(self) -> int | None:
        """How many of the study's designs, and of its sizes, are in use."""
        return None if self.tries_several else 1

    @property
    def has_returns(self) -> bool:
        """Whether y comes back from the field."""
        return not self.selects

    @property
    def makes_sheet(self) -> bool:
        """Whether its result is a field sheet."""
        return not self.estimates


JOBS: dict[Job, JobKind] = {
    "compare": JobKind(
        later("Compare"),
        later("Find the best design, estimator and size, from last season's list or sample."),
        later("Designs to compare"),
        later("comparison"),
        knows_y=True,
        tries_several=True,
    ),
    "draw": JobKind(
        later("Draw"),
        later("Select this season's units to visit, as an Excel field sheet."),
        later("Design to draw with"),
        later("field sheet"),
        estimates=False,
    ),
    "estimate": JobKind(
        later("Estimate"),
        later("Turn the filled-in sheet into figures with honest intervals."),
        later("How the sample was drawn"),
        later("estimates"),
        selects=False,
    ),
}


def job_of(study: Study) -> JobKind:
    """The entry of `JOBS` that a study names."""
    return JOBS[study.job]
