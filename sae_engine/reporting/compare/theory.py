"""Theory beside simulation: the synthetic assumption, three kinds of MSE, and optimal constants."""

import numpy as np

from sae_engine.core.report import Chart, Guide, Listing, Section, Series, XYChart
from sae_engine.designs.simple import Design
from sae_engine.estimators.forms.form_estimator import FormEstimator
from sae_engine.estimators.shared.estimator import OPTIMAL
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.ranking import Entry
from sae_engine.reporting.compare.long_form import LongForm
from sae_engine.reporting.compare.shared_charts import by_domain, leading, shown_case, spans_widely
from sae_engine.reporting.domains import domain_chart
from sae_engine.reporting.parts import filled, number, text
from sae_engine.support import Floats, finite, later, tr

_MISS = later("Synthetic assumption's miss (%)")
_CURVE_DOMAINS = 8
_OPENING = later(
    "A synthetic estimator assumes that each area behaves like the whole. The miss is the bias "
    "left when that fails, which no sample size removes; the assumed MSE, as some papers print it, "
    "ignores it."
)
_BLANKS = later(
    "Theory is blank where it does not apply: for composite, model and benchmarked estimates, for "
    "synthetic forms with estimated constants (type the constant, or choose optimal), and where "
    "the first-order MSE comes out negative. It is rough for areas that expect only a few units."
)


def theory_section(comparison: Comparison, rows: LongForm, design: Design) -> Section | None:
    """None when no estimator has any theory."""
    truth, squared = comparison.population.truth, rows.scale**2
    if np.isnan(rows.theory("lasting_bias")).all():
        return None
    charts: list[Chart] = []
    synthetic = [e for e in comparison.shown if e.plan.spec.estimator.family == "synthetic"]
    if synthetic := [
        e for e in synthetic if np.isfinite(e.case.theory.lasting_bias[e.place]).any()
    ]:
        charts.append(
            by_domain(
                comparison,
                tr("Synthetic assumption"),
                tr(_MISS),
                lambda e: finite(100 * abs(e.case.theory.lasting_bias[e.place] / truth)),
                Guide(tr("Target for bias"), comparison.study.reading.arb_limit),
                among=synthetic,
            )
        )
    assumed = [e for e in synthetic if np.isfinite(e.case.theory.assumed_mse[e.place]).any()]
    charts += [
        _three_kinds(comparison, entry, squared[: len(truth)]) for entry in leading(assumed, 3)
    ]
    curves = {_curve_key(e): e for e in comparison.shown if e.plan.spec.estimator.curve}
    charts += [_factor_curve(comparison, entry, design) for entry in curves.values()]
    keys = rows.keys()
    columns = (
        number(
            "miss",
            tr(_MISS),
            finite(100 * abs(rows.theory("lasting_bias") / rows.by_domain(truth))),
            "percent",
        ),
        number("assumed_mse", tr("Assumed MSE"), rows.theory("assumed_mse") * squared),
        number("theory_mse", tr("First-order MSE"), rows.theory("mse") * squared),
        number("mse", tr("Simulated MSE"), rows.measure("mse") * squared),
    )
    tables = [Listing(tr("Theory and simulation"), keys + filled(columns), tr(_BLANKS), len(keys))]
    if constants := _constants(comparison):
        tables.append(constants)
    return Section(
        tr("Theory"),
        ((tr(_OPENING),) if synthetic else ()) + (shown_case(comparison) if charts else ()),
        tuple(charts),
        tuple(tables),
    )


def optimal_values(entry: Entry) -> dict[str, Floats]:
    """The value in each domain of every constant that was set to `optimal`."""
    names = [name for name, value in entry.plan.spec.complete.items() if value == OPTIMAL]
    return {name: np.broadcast_to(entry.plan.constants[name], entry.truth.shape) for name in names}


def _constants(comparison: Comparison) -> Listing | None:
    columns = [
        number(f"{entry.place}-{name}", f"{name}: {entry.plan.label}", values)
        for entry in comparison.shown
        for name, values in optimal_values(entry).items()
    ]
    note = tr(
        "For {case}. They can be carried over to next season's estimates.",
        case=comparison.shown[0].case.label,
    )
    domains = text("domain", tr("Area"), comparison.population.known.names)
    return Listing(tr("Optimal constants"), (domains, *columns), note) if columns else None


def _three_kinds(comparison: Comparison, entry: Entry, scale: Floats) -> Chart:
    kinds = {
        tr("Assumed"): entry.case.theory.assumed_mse,
        tr("First-order"): entry.case.theory.mse,
        tr("Simulated"): entry.measures.mse,
    }
    series = [
        Series(name, mse[entry.place] * scale, 6 + turn)
        for turn, (name, mse) in enumerate(kinds.items())
    ]
    series = [one for one in series if np.isfinite(one.y).any()]
    log = spans_widely(np.array([one.y for one in series]))
    return domain_chart(
        comparison.population.known,
        tr("MSE of {estimator}", estimator=entry.plan.label),
        "MSE",
        series,
        log=log,
    )


def _curve_key(entry: Entry) -> tuple[str, str]:
    return entry.plan.spec.estimator.id, str(entry.plan.spec.complete["r"])


def _factor_curve(comparison: Comparison, entry: Entry, design: Design) -> Chart:
    """The first-order MSE against α; the line breaks at poles and at negative values."""
    estimator, names = entry.plan.spec.estimator, comparison.population.known.names
    assert isinstance(estimator, FormEstimator)
    alphas = np.linspace(0.025, 8, 320)
    pieces = []
    for some in np.array_split(alphas, max(1, len(names) // 300)):
        mse = estimator.raw_theory(design, {**entry.plan.constants, "alpha": some[:, None]}).mse
        pieces.append(mse[:, :_CURVE_DOMAINS])
    curves = np.vstack(pieces)
    curves = np.where(
        (curves > 0) & (curves < 1e4 * np.sort(abs(curves), axis=0)[len(alphas) // 10]),
        curves,
        np.nan,
    )
    series = tuple(
        Series(name, curve, a, alphas, line=True)
        for a, (name, curve) in enumerate(zip(names, curves.T, strict=False))
    )
    r = entry.plan.spec.complete["r"]
    title = tr("MSE against α: {estimator}", estimator=estimator.label) + (
        f", r = {r:g}" if isinstance(r, float) else ""
    )
    if len(names) > _CURVE_DOMAINS:
        title = tr("{title} (first {count} areas)", title=title, count=_CURVE_DOMAINS)
    return XYChart(title, "α", tr("First-order MSE of the mean"), series, log=True)
