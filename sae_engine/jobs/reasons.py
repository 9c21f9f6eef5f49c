"""Every reason for which a figure is not marked Publish, with what would cure it."""

from typing import NamedTuple

FLAGS = ("publish", "caution", "withhold")
PUBLISH, CAUTION, WITHHOLD = range(3)


class Reason(NamedTuple):
    """A fault, and the best flag that a figure with that fault can have."""

    flag: int
    why: str
    cure: str


_MORE = "Visit more units there, or merge it with a neighbour."
_BORROW = "Visit more units there, or publish an estimator that borrows."

NO_DIRECT = Reason(WITHHOLD, "No sampled unit, so no direct estimate.", _BORROW)
UNDEFINED = Reason(WITHHOLD, "The formula is undefined for this sample.", "Use another estimator.")
BIASED = Reason(WITHHOLD, "This estimator stays biased in a census.", "Use another estimator.")
NEGATIVE = Reason(
    WITHHOLD, "The estimate came out below 0, which is impossible.", "Use another estimator."
)
OUTSIDE = Reason(
    WITHHOLD, "The estimate came out outside 0 to 1, and was cut back.", "Use another estimator."
)
PARTLY_OBSERVED = Reason(
    WITHHOLD,
    "Part of the domain lies in a stratum where no unit was observed.",
    "Collect that stratum's returns.",
)
ONE_UNIT = Reason(WITHHOLD, "One sampled unit gives no variance.", _BORROW)
NO_ERROR = Reason(WITHHOLD, "The sample gives no error estimate.", _MORE)
TOO_GOOD = Reason(
    WITHHOLD,
    "A variance of 0 outside a census is not believable, so there is no interval.",
    "Leave the variance blank, and the model will estimate the domain.",
)
NO_RELATIVE_ERROR = Reason(
    WITHHOLD,
    "The estimate is 0, or a whole share, so it has no relative error.",
    "Say “none found” or “all”, or merge it with a neighbour.",
)
FAR_TOO_WIDE = Reason(WITHHOLD, "The interval is far too wide.", _MORE)
TOO_WIDE = Reason(CAUTION, "The interval is too wide.", _MORE)
QUERIED = Reason(CAUTION, "A query on one of its values is open.", "Answer it, under Returns.")
NOT_REPORTED = Reason(
    CAUTION, "No selected unit has reported, so the figure is borrowed.", "Collect the returns."
)
NOT_SAMPLED = Reason(
    CAUTION, "No sampled unit: the figure is borrowed from other domains.", "Visit units there."
)
MOSTLY_BLANK = Reason(
    CAUTION, "Over half of the selected units are blank.", "Collect the missing returns."
)
FEW_UNITS = Reason(CAUTION, "It rests on fewer than 3 units.", _BORROW)
FEW_CLUSTERS = Reason(
    CAUTION, "It rests on fewer than 3 clusters.", "Publish an estimator that borrows."
)
ONE_CLUSTER = Reason(WITHHOLD, "One cluster gives no variance.", FEW_CLUSTERS.cure)
MAY_CLUSTER = Reason(CAUTION, "The sample may have clusters.", "Say whether it has, under Design.")
MAY_BE_CODE = Reason(
    CAUTION, "It rests on a negative value that may be a code.", "Say what it means, under Markers."
)
GUESSED_SIZES = Reason(
    CAUTION, "It rests on a guess that N is the population's size.", "Say whether it is."
)
NAMESAKES = Reason(
    CAUTION, "Its name occurs in several larger areas.", "Say if it is one, under Domains."
)
UNSURE_TOTAL = Reason(
    CAUTION, "The total is less sure, since N is estimated too.", "Open a table of the true sizes."
)
SHORT_TOTAL = Reason(CAUTION, "The total leaves out the blanks.", UNSURE_TOTAL.cure)
PARTLY_REPORTED = Reason(
    CAUTION, "A quarter of it lies in domains that have not reported.", "Collect the returns."
)
REJECTED = Reason(
    CAUTION,
    "The model disagrees with the domains' own samples.",
    "Use another estimator or auxiliary; see Checks.",
)
