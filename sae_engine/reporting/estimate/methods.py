"""How field estimates were made: flags, error bars, checks, settings and notes."""

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.reasons import FLAG_WORDS
from sae_engine.core.report import Listing, Section
from sae_engine.designs.registry import design_label, designs_in_use
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import LEVEL
from sae_engine.estimators.shared.error_estimates import NORMAL_QUANTILE
from sae_engine.estimators.shared.estimator import Estimator
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.release import is_proportion
from sae_engine.reporting.diagnostics import checks_section
from sae_engine.reporting.estimate.words import rejection
from sae_engine.reporting.parts import benchmark_row, methods_table, number, pairs, text
from sae_engine.reporting.several import said_once
from sae_engine.support import named, tr


def method_tables(estimation: Estimation, nouns: Nouns) -> tuple[Listing, ...]:
    """The flags, the estimators, their error bars, and any constants by domain."""
    return (
        _flags(estimation),
        methods_table([one.plan for one in estimation.fits]),
        _error_methods(estimation),
        *_constants(estimation, nouns),
    )


def checks(estimation: Estimation) -> Section | None:
    """The checks of every model."""
    chosen = estimation.fits[0]
    fitted = [
        (one.plan.label, place, one.estimates, one.check)
        for place, one in enumerate(estimation.fits)
        if one.check
    ]
    if not fitted:
        return None
    passed = bool(chosen.check and chosen.check.chance[0] >= LEVEL)
    sound = tr("{name}, whose figures are published, passes the check.", name=chosen.plan.label)
    opening = " ".join([*rejection(chosen), sound * passed])
    return checks_section(tr("Checks"), opening, estimation.sample.block, fitted)


def settings_rows(estimations: list[Estimation]) -> list[tuple[str, str]]:
    """The job's own rows of the table of settings."""
    study, labels = estimations[0].study, {each.fits[0].plan.label: 0 for each in estimations}
    rows = [
        (tr("Published estimator"), ", ".join(labels)),
        (tr("Unit of measure"), study.heading.unit),
        benchmark_row(study),
        (tr("Seed"), str(study.seed)),
    ]
    if estimations[0].sample.block.variances_given:
        return rows
    counts = {
        each.target.name: [
            tr(
                "{given:,.0f} with a value, {blank:,.0f} blank",
                given=each.sample.responded.sum(),
                blank=each.sample.blank.sum(),
            )
        ]
        for each in estimations
    }
    design = tr("Design"), design_label(designs_in_use(study)[0])
    return [design, *((tr("Sample"), words) for words in said_once(counts)), *rows]


def method_notes(estimation: Estimation) -> list[str]:
    """What each estimator has to say."""
    sample, notes = estimation.sample, []
    names = sample.block.known.names
    if is_proportion(sample.block).all():
        notes.append(
            tr(
                "Every value of y lies from 0 to 1, so it is taken as a proportion, and intervals "
                "stop at 0 and 1."
            )
        )
    for one in estimation.fits:
        estimator, name = one.plan.spec.estimator, one.plan.label
        published = one is estimation.fits[0]
        if not published and estimator.is_model and (account := one.estimates.account()):
            notes.append(f"{name}: {account}")
        if estimator.warning:
            notes.append(f"{name}: {estimator.warning}")
        if estimator.ignores_weights and sample.block.weights_given:
            notes.append(
                tr(
                    "{name} does not use the weights. It is sound if they are unrelated to y, "
                    "given x.",
                    name=name,
                )
            )
        if estimator.is_model and estimation.study.columns.region:
            notes.append(
                tr("{name} is fitted to the whole sample, not region by region.", name=name)
            )
        for remark, where in one.remarks.items():
            places = named([names[a] for a in np.flatnonzero(where)], "area")
            whose = name if where.all() else tr("{name}, in {places}", name=name, places=places)
            notes.append(f"{whose}: {remark}")
    return notes


def _limits(limit: float) -> dict[str, float]:
    return {"limit": limit, "margin": NORMAL_QUANTILE * limit}


def _flags(estimation: Estimation) -> Listing:
    release = estimation.study.release
    meanings = (
        tr(
            "The CV is at most {limit:g}%, and the margin ±{margin:.0f}%.",
            **_limits(release.publish_limit),
        ),
        tr(
            "They are at most {limit:g}% and ±{margin:.0f}%; or no unit of the area has reported, "
            "over half are blank, the blanks may bias it, a direct figure rests on fewer than 3 "
            "units or clusters, a question is open, or the model fails its check. Publish only "
            "with a warning.",
            **_limits(release.caution_limit),
        ),
        tr("They are higher still, there is no error estimate, or the estimate is impossible."),
    )
    note = tr(
        "The CV is the root of the MSE, and the margin is the ± of the 95% interval, each as a "
        "percentage of the estimate."
    )
    if is_proportion(estimation.sample.block).all():
        note += " " + tr(
            "For the flag of a proportion p, −q ln q stands in for the estimate, "
            "with q the smaller of p and 1 − p. For Publish, the errors must also be within the "
            "limit as a percentage of q."
        )
    rows = list(zip(map(tr, FLAG_WORDS), meanings, strict=True))
    return pairs(tr("Flags"), (tr("Flag"), tr("Meaning")), rows, note)


def _error_methods(estimation: Estimation) -> Listing:
    estimators: dict[Estimator, None] = dict.fromkeys(
        one.plan.spec.estimator for one in estimation.fits
    )
    rows = [(estimator.label, estimator.errors) for estimator in estimators]
    if estimation.sample.block.variances_given:
        given = tr("The variance in the table, with a normal interval.")
        rows = [(e.label, given if e.id == DIRECT_MEAN.id else e.errors) for e in estimators]
    note = tr(
        "Errors that borrow across areas are right on average; an unusual area can fall outside "
        "its interval."
    )
    return pairs(tr("Intervals"), (tr("Estimator"), tr("How its error is estimated")), rows, note)


def _constants(estimation: Estimation, nouns: Nouns) -> list[Listing]:
    columns = [
        number(f"{place}-{name}", f"{name}: {one.plan.label}", values)
        for place, one in enumerate(estimation.fits)
        for name, values in one.plan.constants.items()
        if np.ndim(values)
    ]
    domains = text("domain", nouns.area.heading, estimation.sample.block.known.names)
    title = tr("Constants by {area}", area=nouns.area.one)
    return [Listing(title, (domains, *columns))] if columns else []
