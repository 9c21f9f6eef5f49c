"""A row for every unit of the frame."""

from dataclasses import replace

from sae_engine.core.population import Population
from sae_engine.core.study import Study
from sae_engine.designs.registry import on_grid
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.sample_in_frame import read_sample_in_frame
from sae_engine.frames.shapes.reader import DOMAIN, PER, SELECTED, WEIGHT, Reader, Role, X, Y
from sae_engine.frames.unit_table import read_units
from sae_engine.support.caching import Memo
from sae_engine.support.language import later


class Units(Reader):
    """In Estimate, `y` is blank outside the sample, or stands in a file of the sampled units."""

    shape, row_words, jobs = (
        "units",
        later("One unit, such as a village"),
        ("compare", "draw", "estimate"),
    )
    has_frame = takes_sample = has_returns = has_kinds = True

    def roles(self, study: Study) -> dict[str, Role]:
        roles = {"y": Y, "x": X, "domain": DOMAIN}
        if study.job != "draw" and not on_grid(study):
            roles["per"] = PER
        if study.job != "compare":
            roles["id"] = Role(later("Id"), later("Name or code of each unit (id)"))
        if study.job == "estimate":
            initial = replace(
                SELECTED, hint=later("It marks the initial units, among all those visited.")
            )
            roles |= {"weight": WEIGHT, "selected": initial if on_grid(study) else SELECTED}
        return roles

    def population(self, study: Study, inputs: Inputs) -> Population:
        return read_units(study, inputs.table)

    def fieldwork(self, study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
        return read_sample_in_frame(study, inputs)
