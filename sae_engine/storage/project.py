"""A study together with its data and results: what is opened, run and saved."""

from dataclasses import dataclass

from sae_engine.core.report import Report
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs


@dataclass(frozen=True, eq=False)
class Outcome:
    """A report, with the settings and data that it came from."""

    study: Study
    inputs: Inputs | None
    """None when the data it came from are no longer at hand."""
    report: Report
    working: object = None
    """The simulation behind the report, so that another `Reading` is instant. Never saved."""
    outdated: bool = False
    """Whether it was made under rules that have since been corrected."""


@dataclass(frozen=True, eq=False)
class Project:
    """The content of a study file."""

    study: Study
    inputs: Inputs
    outcome: Outcome | None = None

    @property
    def stale(self) -> bool:
        """Whether there are results that no longer match the settings or the data."""
        outcome = self.outcome
        return outcome is not None and (
            outcome.outdated or outcome.study != self.study or outcome.inputs is not self.inputs
        )
