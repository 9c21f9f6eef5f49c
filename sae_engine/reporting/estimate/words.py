"""The sentences that open field estimates."""

import numpy as np

from sae_engine.core.figures import PUBLISHED, FigureTable
from sae_engine.core.findings import Scale
from sae_engine.core.nouns import Nouns, spoken_unit
from sae_engine.core.reasons import CAUTION, OWN_VALUE, PUBLISH, WITHHOLD
from sae_engine.designs.registry import design_label, designs_in_use, kind_of
from sae_engine.jobs.estimate import Estimation, Fit
from sae_engine.jobs.publishing import COVER
from sae_engine.reporting.estimate.returns import question
from sae_engine.reporting.parts import percent
from sae_engine.support import counted, later, listing, tr, tr_count


def mean_word(estimation: Estimation) -> str:
    """What the figure for a domain is called, in English."""
    if estimation.target.times and estimation.target.times.production:
        return later("Yield")
    if estimation.target.per:
        return later("Ratio")
    return later("Share") if estimation.sample.is_share else later("Mean")


def total_word(estimation: Estimation) -> str:
    """What its total is called, in English."""
    times = estimation.target.times
    return later("Production") if times and times.production else later("Total")


def per_unit(estimation: Estimation) -> Scale:
    """The scale on which areas and groups of any size can be compared."""
    if estimation.scale != "total":
        return estimation.scale
    return "share" if estimation.sample.is_share else "rate" if estimation.target.times else "mean"


def since_words(estimation: Estimation) -> str:
    """The season that changes are from."""
    return estimation.since or tr("last season")


def with_unit(title: str, unit: str) -> str:
    """`Yield (q/ha)`."""
    return f"{title} ({spoken_unit(unit)})" if unit else title


def open_queries(estimation: Estimation, detailed: bool) -> list[str]:
    """A warning while any is open. The `detailed` one quotes a unit's value."""
    if not (queries := estimation.queries):
        return []
    words = tr_count(
        "{count:,} query is open, which keeps {places} from Publish.",
        "{count:,} queries are open, which keeps {places} from Publish.",
        len(queries),
        places=listing(list(dict.fromkeys(query.place for query in queries)), 5),
    )
    return [" ".join([words, question(queries[0]), tr("See Returns.")]) if detailed else words]


def rejection(chosen: Fit) -> list[str]:
    """A warning if the model fails its check."""
    if not (chosen.check and chosen.check.rejects[0]):
        return []
    return [
        tr(
            "{name} disagrees with the areas' own samples by more than chance allows. Its figures "
            "may be biased and their intervals too short, so none is marked Publish. Try another "
            "estimator or auxiliary.",
            name=chosen.plan.label,
        )
    ]


def disclosure(figures: FigureTable, nouns: Nouns) -> list[str]:
    """What is withheld to protect single units, if anything is."""
    rows = figures.where(estimator=PUBLISHED)
    own, cover = (
        [
            f"{area} ({group})" if group else area
            for area, group, faults in zip(rows.area, rows.group, rows.reasons, strict=True)
            if reason in faults
        ]
        for reason in (OWN_VALUE, COVER)
    )
    words = tr(
        "Withheld as a single {unit}'s own value: {names}.",
        unit=nouns.unit.one,
        names=listing(own, 4),
    )
    if cover:
        words += " " + tr(
            "So that subtraction cannot give it away, this is withheld too: {names}.",
            names=listing(cover, 4),
        )
    return [words] * bool(own)


def flag_counts(estimation: Estimation, figures: FigureTable) -> str:
    """How many figures have each flag."""
    chosen = figures.at()
    publish, caution, withhold = (
        int((chosen.flag == flag).sum()) for flag in (PUBLISH, CAUTION, WITHHOLD)
    )
    words = tr(
        "{name}, for {domains}: {publish:,} can be published, {caution:,} with caution, and "
        "{withhold:,} should be withheld.",
        name=estimation.fits[0].plan.label,
        domains=counted(len(chosen.flag), "area"),
        publish=publish,
        caution=caution,
        withhold=withhold,
    )
    totals = int((chosen.total_flag == PUBLISH).sum())
    if estimation.has_totals and totals < publish:
        words += " " + tr(
            "Of their totals, which rest on N too, {count:,} can be published.", count=totals
        )
    return words


def median_errors(estimation: Estimation) -> str:
    """The published estimator against the direct mean; "" if they cannot be compared."""
    if estimation.median_errors is None:
        return ""
    own, plain = map(percent, estimation.median_errors)
    return tr(
        "Where both have one, the median error (CV) is {own}, against {plain} for the direct mean.",
        own=own,
        plain=plain,
    )


def design_words(estimation: Estimation, with_effect: bool) -> str:
    """What the errors assume of the way in which the sample was drawn."""
    study, block = estimation.study, estimation.sample.block
    if block.variances_given:
        return ""
    choice = designs_in_use(study)[0]
    if not kind_of(choice).may_cluster:
        return tr("The errors follow the design: {design}.", design=design_label(choice))
    allowed = [
        *[tr("clusters ({column})", column=choice.cluster)] * bool(choice.cluster),
        *[tr("strata")] * (len(block.layout.strata.sizes) > 1),
        *[tr("weights")] * bool(study.columns.weight),
    ]
    if not allowed:
        return tr("The errors assume a simple random sample.")
    if with_effect and choice.cluster and not np.isnan(estimation.median_effect):
        return tr(
            "The errors allow for {features}; the median design effect is {effect:.1f}.",
            features=listing(allowed),
            effect=estimation.median_effect,
        )
    return tr("The errors allow for {features}.", features=listing(allowed))
