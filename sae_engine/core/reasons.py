"""Every reason for which a figure is not marked Publish, with what would cure it."""

from dataclasses import dataclass

from sae_engine.support import later
from sae_engine.support.descriptions import translating

FLAGS = ("publish", "caution", "withhold")
PUBLISH, CAUTION, WITHHOLD = range(3)
FLAG_WORDS = (later("Publish"), later("Caution"), later("Withhold"))


@translating("why", "cure")
@dataclass(frozen=True, eq=False)
class Reason:
    """A fault, and the best flag that a figure with that fault can have."""

    flag: int
    why: str
    cure: str


_MORE = later("Visit more units there, or merge it with a neighbour.")
_BORROW = later("Visit more units there, or publish an estimator that borrows.")
_PUBLISH_BORROWED = later("Publish an estimator that borrows.")
_ANOTHER = later("Use another estimator.")
_TRUE_SIZES = later("Open a table of the true sizes.")

NO_DIRECT = Reason(WITHHOLD, later("No sampled unit, so no direct estimate."), _BORROW)
UNDEFINED = Reason(WITHHOLD, later("The formula is undefined for this sample."), _ANOTHER)
BIASED = Reason(WITHHOLD, later("This estimator stays biased in a census."), _ANOTHER)
NEGATIVE = Reason(WITHHOLD, later("The estimate came out below 0, which is impossible."), _ANOTHER)
OUTSIDE = Reason(
    WITHHOLD, later("The estimate came out outside 0 to 1, and was cut back."), _ANOTHER
)
PARTLY_OBSERVED = Reason(
    WITHHOLD,
    later("Part of the area lies in a stratum where no unit was observed."),
    later("Collect that stratum's returns."),
)
ONE_UNIT = Reason(WITHHOLD, later("One sampled unit gives no variance."), _BORROW)
NO_ERROR = Reason(WITHHOLD, later("The sample gives no error estimate."), _MORE)
TOO_GOOD = Reason(
    WITHHOLD,
    later("A variance of 0 outside a census is not believable, so there is no interval."),
    later("Leave the variance blank, and the model will estimate the area."),
)
NO_RELATIVE_ERROR = Reason(
    WITHHOLD,
    later("The estimate is 0, or a whole share, so it has no relative error."),
    later("Say “none found” or “all”, or merge it with a neighbour."),
)
FAR_TOO_WIDE = Reason(WITHHOLD, later("The interval is far too wide."), _MORE)
TOO_WIDE = Reason(CAUTION, later("The interval is too wide."), _MORE)
QUERIED = Reason(
    CAUTION, later("A query on one of its values is open."), later("Answer it, under Returns.")
)
NOT_REPORTED = Reason(
    CAUTION,
    later("No selected unit has reported, so the figure is borrowed."),
    later("Collect the returns."),
)
NOT_SAMPLED = Reason(
    CAUTION,
    later("No sampled unit: the figure is borrowed from other areas."),
    later("Visit units there."),
)
NO_VARIANCE_GIVEN = Reason(
    CAUTION,
    later("Its direct estimate has no variance, so the figure is borrowed from other areas."),
    later("Fill in its variance."),
)
NOT_IN_GROUP = Reason(
    WITHHOLD, later("No sampled unit is in this group, which may not occur there."), _MORE
)
BEYOND_RANGE = Reason(
    CAUTION,
    later("What is known of it lies beyond that of every sampled area."),
    later("Visit units there."),
)
UNLIKE = Reason(
    CAUTION,
    later("Its own sample is unlike those of the other areas."),
    later("Say whether something happened there."),
)
EVENT_HIDDEN = Reason(
    CAUTION,
    later("Something happened there, but the figure borrows from other areas."),
    later("Publish the Automatic estimator, from units visited there."),
)
MOSTLY_BLANK = Reason(
    CAUTION,
    later("Over half of the selected units are blank."),
    later("Collect the missing returns."),
)
UNKNOWN_BLANKS = Reason(
    CAUTION,
    later("Over a fifth of the sample is blank, and the figure uses nothing known of those units."),
    later("Collect the missing returns, or use an auxiliary that is known for every unit."),
)
BLANKS_BY_SIZE = Reason(
    CAUTION,
    later("Blanks go by the size of the unit, and this estimator does not allow for that."),
    later("Publish the Automatic estimator, or collect the missing returns."),
)
FEW_UNITS = Reason(CAUTION, later("It rests on fewer than 3 units."), _BORROW)
FEW_CLUSTERS = Reason(CAUTION, later("It rests on fewer than 3 clusters."), _PUBLISH_BORROWED)
ONE_CLUSTER = Reason(WITHHOLD, later("One cluster gives no variance."), _PUBLISH_BORROWED)
MAY_CLUSTER = Reason(
    CAUTION, later("The sample may have clusters."), later("Say whether it has, under Design.")
)
MAY_BE_CODE = Reason(
    CAUTION,
    later("It rests on a negative value that may be a code."),
    later("Say what it means, under Markers."),
)
GUESSED_SIZES = Reason(
    CAUTION,
    later("It rests on a guess that N is the population's size."),
    later("Say whether it is."),
)
MAY_BE_SAMPLE = Reason(
    CAUTION,
    later("It rests on a guess that the list is whole."),
    later("Say whether it is."),
)
OWN_VALUE = Reason(
    WITHHOLD, later("It is a single unit's own value."), later("Merge it with a neighbour.")
)
NAMESAKES = Reason(
    CAUTION,
    later("Its name occurs in several larger areas."),
    later("Say if it is one, under Areas."),
)
UNSURE_TOTAL = Reason(
    CAUTION, later("The total is less sure, since N is estimated too."), _TRUE_SIZES
)
SHORT_TOTAL = Reason(CAUTION, later("The total leaves out the blanks."), _TRUE_SIZES)
PARTLY_REPORTED = Reason(
    CAUTION,
    later("A quarter of it lies in areas that have not reported."),
    later("Collect the returns."),
)
REJECTED = Reason(
    CAUTION,
    later("The model disagrees with the areas' own samples."),
    later("Use another estimator or auxiliary; see Checks."),
)
