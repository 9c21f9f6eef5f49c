"""A row for every unit of the frame."""

from dataclasses import replace

from sae_engine.core.jobs import job_of
from sae_engine.core.population import Population
from sae_engine.core.study import Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import on_grid
from sae_engine.frames.field.building import FoundUnits
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.field.sample_in_frame import SampleInFrame
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.reader import DOMAIN, PER, SELECTED, WEIGHT, Reader, Role, X, Y
from sae_engine.frames.unit_table import read_units
from sae_engine.support import Memo, later


class Units(Reader):
    """In Estimate, `y` is blank outside the sample, or stands in a file of the sampled units."""

    shape, row_words, jobs = (
        "units",
        later("One unit, such as a village"),
        ("compare", "draw", "estimate"),
    )
    has_frame = takes_sample = has_returns = has_kinds = True

    def roles(self, study: Study) -> dict[str, Role]:
        job, roles = job_of(study), {"y": Y, "x": X, "domain": DOMAIN}
        if job.estimates and not on_grid(study):
            roles["per"] = PER
        if not job.knows_y or study.drawn_by:
            roles["id"] = Role(later("Id"), later("Name or code of each unit (id)"))
        if job.has_returns or study.drawn_by:
            initial = replace(
                SELECTED, hint=later("It marks the initial units, among all those visited.")
            )
            roles |= {"weight": WEIGHT, "selected": initial if on_grid(study) else SELECTED}
        return roles

    def population(self, study: Study, target: Target, inputs: Inputs) -> Population:
        return read_units(study, target, inputs.table)

    def find(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> FoundUnits:
        return SampleInFrame(study, target, inputs).found()

    def sample(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> Sample:
        if on_grid(study):
            return SampleInFrame(study, target, inputs).grown()
        return super().sample(study, target, inputs, shared)
