"""What every shape of input offers, so that no other code asks which shape it has."""

from dataclasses import dataclass

from sae_engine.core.population import Population
from sae_engine.core.study import Job, Shape, Study
from sae_engine.core.target import Target
from sae_engine.frames.field.building import FoundUnits, build_sample
from sae_engine.frames.field.sample import Sample
from sae_engine.frames.inputs import Inputs
from sae_engine.support import Memo, later, tr
from sae_engine.support.descriptions import translating


@translating("name", "title", "hint")
@dataclass(frozen=True, eq=False)
class Role:
    """The part that a column plays, in words."""

    name: str
    """For the report."""
    title: str
    """For the window."""
    hint: str = ""


Y = Role(later("Study variable (y)"), later("What to estimate (y)"))
X = Role(later("Auxiliaries (x)"), later("Known for every unit (auxiliary, x)"))
X_MEAN = Role(later("Auxiliaries (x)"), later("Area's mean of the auxiliary (x)"))
DOMAIN = Role(later("Area"), later("Areas to report on (domain)"))
SIZE = Role(later("Units in the area"), later("Number of units in the area (N)"))
WEIGHT = Role(later("Weight"), later("Sample weights"), later("With none, the design gives them."))
PER = Role(later("Per"), later("For each unit of (per)"), later("Such as production per hectare."))
SELECTED = Role(
    later("Marks of selected units"),
    later("Marks the selected units"),
    later("With it, a selected unit left blank counts as non-response."),
)


class Reader:
    """One shape of the main table. It alone says what the fields of `Columns` mean there."""

    shape: Shape
    row_words: str
    """What a row is: a `later` text."""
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
    gains_areas = False
    """Whether an area that is only in a table of areas becomes a domain with no sample."""

    @property
    def row(self) -> str:
        """What a row is, in words."""
        return tr(self.row_words)

    def roles(self, study: Study) -> dict[str, Role]:
        """The fields of `Columns` that it reads for the study's job."""
        raise NotImplementedError

    def population(self, study: Study, target: Target, inputs: Inputs) -> Population:
        """The population of a comparison, or the frame of a draw."""
        raise NotImplementedError

    def find(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> FoundUnits:
        """The selected units. `shared` may keep what all of a study's targets need."""
        raise NotImplementedError

    def sample(self, study: Study, target: Target, inputs: Inputs, shared: Memo) -> Sample:
        """The sample to estimate from."""
        return build_sample(study, self.find(study, target, inputs, shared))
