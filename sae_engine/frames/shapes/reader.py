"""What every shape of input offers, so that no other code asks which shape it has."""

from typing import NamedTuple

from sae_engine.core.population import Population
from sae_engine.core.study import Job, Shape, Study
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.variables import counted_category
from sae_engine.support.caching import Memo
from sae_engine.support.wording import as_typed


class Role(NamedTuple):
    """The part that a column plays, in words."""

    name: str
    """For the report."""
    title: str
    """For the window."""
    hint: str = ""


Y = Role("Study variable (y)", "What to estimate (y)")
X = Role("Auxiliaries (x)", "Known for every unit (auxiliary, x)")
X_MEAN = X._replace(title="Domain's mean of the auxiliary (x)")
DOMAIN = Role("Domain", "Areas to report on (domain)")
SIZE = Role("Domain size", "Number of units in the domain (N)")
WEIGHT = Role("Weight", "Sample weights", "With none, the design gives them.")
PER = Role("Per", "For each unit of (per)", "Such as production per hectare.")
SELECTED = Role(
    "Marks of selected units",
    "Marks the selected units",
    "With it, a selected unit left blank counts as non-response.",
)


class Reader:
    """One shape of the main table. It alone says what the fields of `Columns` mean there."""

    shape: Shape
    row: str
    """What a row is, in words."""
    jobs: tuple[Job, ...]
    has_frame = False
    """Whether it lists every unit."""
    has_units = True
    """Whether means of x are known beside those of y; if not, there are only direct estimates."""
    takes_sample = False
    """Whether the sampled units may stand in a file of their own."""
    has_kinds = False
    """Whether it gives the auxiliaries of every unit, one by one or with counts."""
    has_returns = False
    """Whether there are sampled units' values, to be counted and queried."""
    several_auxiliaries = True

    def roles(self, study: Study) -> dict[str, Role]:
        """The fields of `Columns` that it reads for the study's job."""
        raise NotImplementedError

    def subject(self, study: Study, inputs: Inputs) -> str:
        """What is estimated, for titles."""
        y, per = inputs.header(study.columns.y), inputs.header(study.columns.per)
        if category := counted_category(study, inputs.tables, y):
            y += f" = {category}"
        measure = study.variables.measure
        if measure.indicator != "mean":
            below = f"{y} below {as_typed(measure.line)}"
            y = below if measure.indicator == "head-count" else f"poverty gap of {below}"
        return f"{y} per {per}" if per else y

    def population(self, study: Study, inputs: Inputs) -> Population:
        """The population of a comparison, or the frame of a draw."""
        raise NotImplementedError

    def fieldwork(self, study: Study, inputs: Inputs, shared: Memo) -> Fieldwork:
        """The sample to estimate from. `shared` may keep what all of a study's variables need."""
        raise NotImplementedError
