"""The steps of one season, each kept as it was left, so that going on loses none of them."""

from dataclasses import replace

from sae_engine.core import JOBS, Job
from sae_engine.workflow import carried_on
from sae_gui.state.history import State

_ORDER: tuple[Job, ...] = ("compare", "draw", "estimate")


class Steps:
    """Empty until the user goes on from one job to the next."""

    def __init__(self) -> None:
        self._left: dict[Job, State] = {}

    def go_on(self, current: State, job: Job) -> None:
        """Keep the step that is being left for a new `job`, and forget what came after that."""
        self._left[current[0].job] = current
        self._left = {j: s for j, s in self._left.items() if _ORDER.index(j) < _ORDER.index(job)}

    def switch(self, current: State, job: Job) -> State | None:
        """The step of `job`, if there is one. A plan lapses once the step before it is edited."""
        if not self._left:
            return None
        study, inputs = current
        before, old_inputs = self._left.get(study.job, current)
        self._left[study.job] = current
        if old_inputs is not inputs or carried_on(before, study) != replace(
            study, reading=before.reading
        ):
            for later in _ORDER[_ORDER.index(study.job) + 1 :]:
                if later in self._left and self._left[later][1].sample is None:
                    del self._left[later]
        unaided = job in self._left and not self._left[job][0].columns.x
        if unaided and JOBS[job].knows_y and study.columns.x and inputs.sample is not None:
            del self._left[job]  # The returns tell what a list with one year's column could not.
        if job not in self._left:
            return None
        return carried_on(self._left[job][0], study), self._left[job][1]
