"""Field estimates: the table to publish first, and how it was made behind it."""

import numpy as np

from sae_engine.core.report import CategoryChart, Guide, Listing, Report, Section, Series
from sae_engine.designs.registry import design_label, designs_in_use, kind_of
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.estimators.model_check import LEVEL
from sae_engine.estimators.shared.estimator import Estimator
from sae_engine.frames.levels import namesake_question
from sae_engine.jobs.estimate import Estimation, Figures
from sae_engine.jobs.preparation import Preparation
from sae_engine.jobs.reasons import CAUTION, PUBLISH, WITHHOLD
from sae_engine.jobs.release import is_proportion
from sae_engine.reporting.diagnostics import checks_section
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.estimate import tables
from sae_engine.reporting.estimate.larger_areas import change_section, larger_section, whole_words
from sae_engine.reporting.estimate.returns import question, returns_section
from sae_engine.reporting.maps import estimate_maps
from sae_engine.reporting.parts import (
    benchmark_row,
    doubtful_rows,
    methods_table,
    number,
    pairs,
    percent,
    settings_section,
    text,
    variable_name,
)
from sae_engine.support.wording import counted, listing, named


def estimate_report(estimation: Estimation, prepared: Preparation, brief: bool = False) -> Report:
    """The report of the Estimate job. One of several opens with a `brief` answer."""
    study, fieldwork, chosen = estimation.study, estimation.fieldwork, estimation.figures[0]
    inputs, y_name = prepared.inputs, prepared.subject
    domain_title = inputs.header(study.columns.domain) or "Domain"
    questions = [
        *filter(None, [fieldwork.cluster_question, fieldwork.size_question]),
        *namesake_question(fieldwork.block.known),
    ]
    warnings = (
        *questions,
        *filter(None, [fieldwork.block.known.unplaced]),
        *doubtful_rows(inputs),
        *fieldwork.gaps,
        *fieldwork.warnings,
        *filter(None, [chosen.plan.spec.estimator.warning]),
        *(remark for remark, where in chosen.remarks.items() if where.all()),
    )
    asked = [f"Query on {query.unit}. {question(query)}" for query in estimation.queries]
    notes = (
        *questions,
        *fieldwork.gaps,
        *fieldwork.warnings,
        *fieldwork.notes,
        *_notes(estimation),
    )
    pointer = " There are notes on the data under Settings." if fieldwork.notes else ""
    how = " ".join(filter(None, [_gain(estimation), chosen.estimates.account()]))

    def opening(public: bool) -> tuple[str, ...]:
        whole, counts = whole_words(estimation, y_name, public), _counts(estimation)
        design = (_design_words(estimation, not brief) + ("" if public else pointer)).strip()
        parts = ([*whole, counts], [design]) if brief else (whole, [counts, how, design])
        return tuple(filter(None, (" ".join(filter(None, part)).strip() for part in parts)))

    methods = (
        _flags(estimation),
        methods_table([one.plan for one in estimation.figures]),
        _error_methods(estimation),
        *_constants(estimation),
    )
    sections = (
        Section(
            "Estimates",
            opening(public=False),
            estimate_maps(estimation, y_name, public=False),
            tables=(tables.published_table(estimation, y_name),),
            warnings=(*_open_queries(estimation, detailed=True), *_rejection(chosen), *warnings),
        ),
        larger_section(estimation, y_name),
        change_section(estimation, y_name, domain_title),
        Section("Plots", charts=_plots(estimation, y_name)),
        returns_section(estimation, domain_title),
        Section("All estimators", tables=(tables.full_table(estimation),)),
        _checks(estimation),
        Section("Methods", (how,) if brief and how else (), tables=methods, shareable=True),
        settings_section(study, inputs, _settings(estimation), notes),
    )
    public = (
        Section(
            "Estimates",
            opening(public=True),
            estimate_maps(estimation, y_name, public=True),
            tables=(tables.published_table(estimation, y_name, public=True),),
            warnings=(*_open_queries(estimation, detailed=False), *_rejection(chosen), *warnings),
        ),
        larger_section(estimation, y_name, public=True),
        change_section(estimation, y_name, domain_title, public=True),
        Section("Plots", charts=(_public_plot(estimation, y_name),)),
        returns_section(estimation, domain_title, public=True),
        settings_section(study, inputs, _settings(estimation), ()),
    )
    return Report(
        study.heading.title or f"Estimates of {y_name} by domain",
        tuple(filter(None, sections)),
        tables.records(estimation, variable_name(study, inputs)),
        (*asked, *notes),
        public=tuple(filter(None, public)),
    )


def _open_queries(estimation: Estimation, detailed: bool) -> list[str]:
    queries = estimation.queries
    if not queries:
        return []
    places = listing(list(dict.fromkeys(query.place for query in queries)), 5)
    count = counted(len(queries), "query is", "queries are")
    words = f"{count} open, which keeps {places} from Publish."
    return [f"{words} {question(queries[0])} See Returns." if detailed else words]


def _rejection(chosen: Figures) -> list[str]:
    if not (chosen.check and chosen.check.rejects[0]):
        return []
    return [
        f"{chosen.plan.label} disagrees with the domains' own samples by more than chance allows. "
        "Its figures may be biased and their intervals too short, so none is marked Publish. "
        "Try another estimator or auxiliary."
    ]


def _checks(estimation: Estimation) -> Section | None:
    chosen = estimation.figures[0]
    fitted = [
        (one.plan.label, place, one.estimates, one.check)
        for place, one in enumerate(estimation.figures)
        if one.check
    ]
    passed = bool(chosen.check and chosen.check.chance[0] >= LEVEL)
    sound = f"{chosen.plan.label}, whose figures are published, passes the check." * passed
    opening = " ".join([*_rejection(chosen), sound])
    return checks_section("Checks", opening, estimation.fieldwork.block, fitted) if fitted else None


def _public_plot(estimation: Estimation, y_name: str) -> CategoryChart:
    chosen, shown = (
        estimation.figures[0],
        np.where(tables.undisclosed(estimation.tiers[0]), np.nan, 1.0),
    )
    series = Series(
        chosen.plan.label,
        chosen.mean * shown,
        0,
        lower=chosen.lower * shown,
        upper=chosen.upper * shown,
    )
    known = estimation.fieldwork.block.known
    return domain_chart(
        known,
        "Estimates with 95% intervals",
        f"{tables.mean_word(estimation)} of {y_name}",
        [series],
    )


def _counts(estimation: Estimation) -> str:
    chosen = estimation.figures[0]
    publish, caution, withhold = (
        int((chosen.flag == flag).sum()) for flag in (PUBLISH, CAUTION, WITHHOLD)
    )
    totals = int((chosen.total_flag == PUBLISH).sum())
    fewer = tables.has_totals(estimation) and totals < publish
    return (
        f"{chosen.plan.label}, for {counted(len(chosen.flag), 'domain')}: {publish:,} can be "
        f"published, {caution:,} with caution, and {withhold:,} should be withheld."
    ) + f" Of their totals, which rest on N too, {totals:,} can be published." * fewer


def _gain(estimation: Estimation) -> str:
    chosen = estimation.figures[0]
    both = np.isfinite(chosen.cv + estimation.direct.cv)
    if (estimation.direct.cv[both] > 0).any() and chosen.plan.spec.text != DIRECT_MEAN.id:
        own, plain = (percent(np.median(one.cv[both])) for one in (chosen, estimation.direct))
        return (
            f"Where both have one, the median error (CV) is {own}, against {plain} for the "
            "direct mean."
        )
    return ""


def _design_words(estimation: Estimation, with_effect: bool) -> str:
    """What the errors assume of the way in which the sample was drawn."""
    study, block = estimation.study, estimation.fieldwork.block
    if block.variances_given:
        return ""
    choice = designs_in_use(study)[0]
    if not kind_of(choice).may_cluster:
        return f"The errors follow the design: {design_label(choice)}."
    allowed = [
        *[f"clusters ({choice.cluster})"] * bool(choice.cluster),
        *["strata"] * (len(block.layout.strata.sizes) > 1),
        *["weights"] * bool(study.columns.weight),
    ]
    if not allowed:
        return "The errors assume a simple random sample."
    words = f"The errors allow for {listing(allowed)}"
    effects = estimation.direct.effect[np.isfinite(estimation.direct.effect)]
    if with_effect and choice.cluster and len(effects):
        words += f"; the median design effect is {np.median(effects):.1f}"
    return words + "."


def _plots(estimation: Estimation, y_name: str) -> tuple[CategoryChart, ...]:
    chosen, direct, release = estimation.figures[0], estimation.direct, estimation.study.release
    specs = [one.plan.spec.text for one in estimation.figures]
    shown = [(chosen, 0)]
    if specs[0] != DIRECT_MEAN.id:
        shown.append((direct, [*specs, DIRECT_MEAN.id].index(DIRECT_MEAN.id)))
    known = estimation.fieldwork.block.known
    estimates = [Series(chosen.plan.label, chosen.mean, 0, lower=chosen.lower, upper=chosen.upper)]
    estimates += [Series(one.plan.label, one.mean, colour) for one, colour in shown[1:]]
    errors = tuple(Series(one.plan.label, one.cv, colour) for one, colour in shown)
    limits = (
        Guide("Publish up to", release.publish_limit),
        Guide("Caution up to", release.caution_limit),
    )
    return (
        domain_chart(
            known,
            "Estimates with 95% intervals",
            f"{tables.mean_word(estimation)} of {y_name}",
            estimates,
        ),
        domain_chart(known, "Error against the direct mean", "Error (CV %)", errors, *limits),
    )


def _flags(estimation: Estimation) -> Listing:
    release = estimation.study.release
    rows = [
        ("Publish", f"The CV and the margin are at most {release.publish_limit:g}%."),
        (
            "Caution",
            f"They are at most {release.caution_limit:g}%; or no unit of the domain has reported, "
            "over half are blank, a direct figure rests on fewer than 3 units or clusters, a "
            "question is open, or the model fails its check. Publish only with a warning.",
        ),
        (
            "Withhold",
            "They are higher still, there is no error estimate, or the estimate is impossible.",
        ),
    ]
    note = (
        "The CV is the root of the MSE, and the margin is half the 95% interval over 1.96, each as "
        "a percentage of the estimate."
    )
    if is_proportion(estimation.fieldwork.block).all():
        note += (
            " For the flag and the margin of a proportion p, −q ln q stands in for the estimate, "
            "with q the smaller of p and 1 − p."
        )
    return pairs("Release flags", ("Flag", "Meaning"), rows, note)


def _error_methods(estimation: Estimation) -> Listing:
    estimators: dict[Estimator, None] = dict.fromkeys(
        one.plan.spec.estimator for one in estimation.figures
    )
    rows = [(estimator.label, estimator.errors) for estimator in estimators]
    if estimation.fieldwork.block.variances_given:
        given = "The variance in the table, with a normal interval."
        rows = [(label, given if label == DIRECT_MEAN.label else how) for label, how in rows]
    note = (
        "Errors that borrow across domains are right on average; an unusual domain can fall "
        "outside its interval."
    )
    return pairs("Error bars", ("Estimator", "How its error is estimated"), rows, note)


def _constants(estimation: Estimation) -> list[Listing]:
    columns = [
        number(f"{place}-{name}", f"{name}: {one.plan.label}", values)
        for place, one in enumerate(estimation.figures)
        for name, values in one.plan.constants.items()
        if np.ndim(values)
    ]
    domains = text("domain", "Domain", estimation.fieldwork.block.known.names)
    return [Listing("Constants by domain", (domains, *columns))] if columns else []


def _settings(estimation: Estimation) -> list[tuple[str, str]]:
    study, fieldwork = estimation.study, estimation.fieldwork
    rows = [
        ("Published estimator", estimation.figures[0].plan.label),
        ("Unit of measure", study.heading.unit),
        benchmark_row(study),
        ("Seed", str(study.seed)),
    ]
    if not fieldwork.block.variances_given:
        rows.insert(0, ("Design", design_label(designs_in_use(study)[0])))
        rows.insert(
            1,
            (
                "Sample",
                f"{fieldwork.responded.sum():,.0f} with a value, "
                f"{fieldwork.blank.sum():,.0f} blank",
            ),
        )
    return rows


def _notes(estimation: Estimation) -> list[str]:
    fieldwork, notes = estimation.fieldwork, []
    names = fieldwork.block.known.names
    if is_proportion(fieldwork.block).all():
        notes.append(
            "Every value of y lies from 0 to 1, so it is taken as a proportion, "
            "and intervals stop at 0 and 1."
        )
    for one in estimation.figures:
        estimator = one.plan.spec.estimator
        if (
            one is not estimation.figures[0]
            and estimator.is_model
            and (account := one.estimates.account())
        ):
            notes.append(f"{one.plan.label}: {account}")
        if estimator.warning:
            notes.append(f"{one.plan.label}: {estimator.warning}")
        if estimator.ignores_weights and fieldwork.block.weights_given:
            notes.append(
                f"{one.plan.label} does not use the weights. It is sound if they are unrelated "
                "to y, given x."
            )
        if estimator.is_model and estimation.study.columns.region:
            notes.append(f"{one.plan.label} is fitted to the whole sample, not region by region.")
        for remark, where in one.remarks.items():
            place = (
                ""
                if where.all()
                else f", in {named([names[a] for a in np.flatnonzero(where)], 'domain')}"
            )
            notes.append(f"{one.plan.label}{place}: {remark}")
    return notes
