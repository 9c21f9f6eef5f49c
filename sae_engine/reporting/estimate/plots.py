"""The plots and maps of field estimates."""

from dataclasses import replace

import numpy as np

from sae_engine.core.figures import YARDSTICK, FigureTable
from sae_engine.core.maps import AreaMap, MapKind
from sae_engine.core.nouns import Nouns, nouns_of
from sae_engine.core.reasons import WITHHOLD
from sae_engine.core.report import CategoryChart, Guide, Series
from sae_engine.core.study import WHOLE_LEVEL
from sae_engine.estimators.forms.form_estimator import DIRECT_MEAN
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.estimate.words import mean_word, per_unit, with_unit
from sae_engine.reporting.map_ground import Ground, ground_of
from sae_engine.support import tr


def ground_for(estimation: Estimation) -> Ground | None:
    """None where the study has no boundaries."""
    levels = {key: own for key, own in estimation.levels.items() if key not in ("", WHOLE_LEVEL)}
    return ground_of(estimation.study, estimation.sample.block.known, levels)


def estimate_maps(estimation: Estimation, figures: FigureTable) -> tuple[AreaMap, ...]:
    """The estimates, their errors and their flags; none where the study has no boundaries.

    A total goes by its area's size, so the mean is shaded in its place.
    """
    ground = ground_for(estimation)
    if ground is None:
        return ()
    rows, scale, target = figures.at(), per_unit(estimation), estimation.target
    values, _, _, flag = rows.on("mean")
    kind: MapKind = "share" if scale == "share" else "number"
    label, withheld = tr(mean_word(estimation)), flag == WITHHOLD
    if scale == "mean":
        label = tr("Mean per {unit}", unit=nouns_of(estimation.study).unit.one)
    label = with_unit(label, target.unit * (kind != "share"))
    hidden = withheld & np.isnan(values)
    return (
        ground.map_of(tr("Map of {variable}", variable=target.name), label, kind, values, withheld),
        ground.map_of(tr("Map of the errors"), tr("Error (CV %)"), "error", rows.cv, hidden),
        ground.map_of(tr("Map of the flags"), tr("Flag"), "flag", flag.astype(float)),
    )


def published_plot(estimation: Estimation, published: FigureTable, nouns: Nouns) -> CategoryChart:
    """The figures that may be shown, on the scale of the headline."""
    scale, name = estimation.scale, estimation.target.name
    value, lower, upper, flag = published.at().on(scale)
    series = Series(estimation.fits[0].plan.label, value, 0, lower=lower, upper=upper)
    title = tr(
        "By {area}, with 95% intervals; gaps are withheld"
        if WITHHOLD in flag
        else "By {area}, with 95% intervals",
        area=nouns.area.basis,
    )
    axis = {
        "total": tr("Total of {name}", name=name),
        "share": tr("Share of {name} (%)", name=name),
    }.get(scale, name if estimation.target.times else _mean_axis(estimation))
    chart = domain_chart(estimation.sample.block.known, title, axis, [series])
    if chart.categories == estimation.levels[""].names:
        chart = replace(chart, category_label=nouns.area.heading)
    return replace(chart, mark="bars") if scale == "total" else chart


def working_plots(estimation: Estimation, figures: FigureTable) -> tuple[CategoryChart, ...]:
    """Every mean and its error, beside the direct mean's."""
    own, label, release = figures.at(), estimation.fits[0].plan.label, estimation.study.release
    estimates = [Series(label, own.mean, 0, lower=own.lower, upper=own.upper)]
    errors, known = [Series(label, own.cv, 0)], estimation.sample.block.known
    if colour := [*(fit.plan.spec.text for fit in estimation.fits), DIRECT_MEAN.id].index(
        DIRECT_MEAN.id
    ):
        direct = figures.where(estimator=YARDSTICK)
        estimates.append(Series(DIRECT_MEAN.label, direct.mean, colour))
        errors.append(Series(DIRECT_MEAN.label, direct.cv, colour))
    limits = (
        Guide(tr("Publish up to"), release.publish_limit),
        Guide(tr("Caution up to"), release.caution_limit),
    )
    return (
        domain_chart(known, tr("Estimates with 95% intervals"), _mean_axis(estimation), estimates),
        domain_chart(
            known, tr("Error against the direct mean"), tr("Error (CV %)"), errors, *limits
        ),
    )


def _mean_axis(estimation: Estimation) -> str:
    return tr("{measure} of {name}", measure=tr(mean_word(estimation)), name=estimation.target.name)
