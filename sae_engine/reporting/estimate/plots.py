"""The plots of field estimates."""

from dataclasses import replace

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.report import CategoryChart, Guide, Series
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.reasons import WITHHOLD
from sae_engine.reporting import scale
from sae_engine.reporting.domains import domain_chart
from sae_engine.support.language import tr


def published_plot(estimation: Estimation, y_name: str, nouns: Nouns) -> CategoryChart:
    """The figures that may be shown, on the scale of the headline."""
    tier, measure = estimation.tiers[0], scale.measure_of(estimation)
    value, lower, upper, flag = scale.leading(estimation, tier)
    hidden = flag == WITHHOLD
    shown, label = np.where(hidden, np.nan, 1.0), estimation.figures[0].plan.label
    series = Series(label, value * shown, 0, lower=lower * shown, upper=upper * shown)
    title = tr(
        "By {area}, with 95% intervals; gaps are withheld"
        if hidden.any()
        else "By {area}, with 95% intervals",
        area=nouns.area.one,
    )
    axis = {
        "total": tr("Total of {name}", name=y_name),
        "share": tr("Share of {name} (%)", name=y_name),
    }.get(measure, _mean_axis(estimation, y_name))
    chart = domain_chart(estimation.fieldwork.block.known, title, axis, [series])
    if chart.categories == tier.areas.names:
        chart = replace(chart, category_label=nouns.area.heading)
    return replace(chart, mark="bars") if measure == "total" else chart


def working_plots(estimation: Estimation, y_name: str) -> tuple[CategoryChart, ...]:
    """Every mean and its error, beside the direct mean's."""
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
        Guide(tr("Publish up to"), release.publish_limit),
        Guide(tr("Caution up to"), release.caution_limit),
    )
    return (
        domain_chart(
            known, tr("Estimates with 95% intervals"), _mean_axis(estimation, y_name), estimates
        ),
        domain_chart(
            known, tr("Error against the direct mean"), tr("Error (CV %)"), errors, *limits
        ),
    )


def _mean_axis(estimation: Estimation, y_name: str) -> str:
    return tr("{measure} of {name}", measure=tr(scale.mean_word(estimation)), name=y_name)
