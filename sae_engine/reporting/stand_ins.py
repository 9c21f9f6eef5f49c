"""What a plan from a sample rests on, and the range of error that it gives."""

from collections.abc import Iterator, Sequence

from sae_engine.core.nouns import Nouns
from sae_engine.core.population import SampleBasis
from sae_engine.support import digits, tr, tr_count


def error_range(errors: Sequence[float], basis: SampleBasis) -> str:
    """`17% to 34%`, from the typical errors on the stand-ins."""
    low, high = basis.span[0] * min(errors), basis.span[1] * max(errors)
    ends = [digits(end, ".1f" if low < 1.95 else ",.0f") + "%" for end in (low, high)]
    return tr("{low} to {high}", low=ends[0], high=ends[1]) if ends[0] != ends[1] else ends[0]


def made_from(basis: SampleBasis, units: float, nouns: Nouns) -> str:
    """Where the populations come from."""
    return tr(
        "Only {sampled} have values. From them and the list, likely values (stand-ins) were made "
        "up for all {units:,.0f}, so the error is a range."
        if basis.listed
        else "Only {sampled} have values. From them, likely values (stand-ins) were made up for "
        "the {units:,.0f} that their weights add up to, so the error is a range.",
        sampled=nouns.unit.counted(basis.sampled),
        units=units,
    )


def no_promise(nouns: Nouns) -> str:
    """The range is that of the typical domain."""
    return tr("Any one {area} may do better or worse than this range.", area=nouns.area.one)


def limit_of(basis: SampleBasis, nouns: Nouns) -> str:
    """What a list cannot tell of a later season, or a survey alone of totals."""
    if basis.listed:
        return tr("As the list's figures grow older, the error may pass the top of this range.")
    return tr(
        "With no list, the plan is for averages, and only in the {areas} that the survey knows. "
        "Drawing the sample needs the list; an earlier season's figures on it may cut the error "
        "greatly.",
        areas=nouns.area.many,
    )


def doubts(basis: SampleBasis, nouns: Nouns) -> Iterator[str]:
    """What may put the error outside its range."""
    if basis.clustered:
        yield tr(
            "The survey was taken in clusters, but this plan selects {units} one by one. In "
            "clusters, expect larger errors.",
            units=nouns.unit.many,
        )
    if basis.queries:
        yield tr_count(
            "{count:,} query on the returns is open, and a wrong value inflates the error. Answer "
            "it in Estimate.",
            "{count:,} queries on the returns are open, and a wrong value inflates the error. "
            "Answer them in Estimate.",
            basis.queries,
        )
