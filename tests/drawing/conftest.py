"""Reports with every kind of table and chart, for all three drawings."""

import numpy as np
import pytest
from PySide6.QtGui import QColor, QPalette

from sae_engine.reporting import model

ESTIMATORS = (
    "Direct mean",
    "Direct ratio",
    "Synthetic ratio",
    "Synthetic logarithmic (β = −0.9), needs the true values",
    "Composite of direct and synthetic ratio",
    "EBLUP, unit level",
)


def words(*values):
    return np.array(values, dtype=object)


def results_table(domains, estimators, errors):
    errors = errors.ravel()
    columns = (
        model.Column("estimator", "Estimator", words(*estimators).repeat(len(domains)), "text"),
        model.Column("domain", "Domain", np.tile(words(*domains), len(estimators)), "text"),
        model.Column("N", "Units (N)", np.arange(len(errors)) * 37.0 + 5, "count"),
        model.Column(
            "srse",
            "Typical error (SRSE %)",
            errors,
            "percent",
            help="The root of the <b>mean</b> squared error, as a share of the truth.",
            tones=np.digitize(errors, [0, 10, 25]) * ~np.isnan(errors),
        ),
        model.Column("mse", "Mean squared error", errors**4 / 7),
        model.Column("defined", "Samples with an estimate", 1 - errors / 1e4, "share"),
    )
    return model.Listing("Results by domain", columns, "Simulated from 1,000 samples.", frozen=2)


def grid_map(side, generator):
    row, column = np.divmod(np.arange(side * side), side)
    near = np.sin(row / 2.1) * np.cos(column / 2.7)
    values = np.where(near > 0.6, np.ceil(generator.lognormal(3, 2, side * side)), 0)
    role = np.select([np.arange(side * side) % 23 == 0, near > 0.8, near > 0.5], [1, 2, 3], 0)
    network = np.where(values > 0, 0, -1)
    return model.GridMap("One sample", "Birds", row + 1, column + 1, values, network, role)


def build_report(domain_count=8, estimators=ESTIMATORS, side=12):
    generator = np.random.default_rng(1)
    domains = tuple(f"Revenue circle {number + 1}" for number in range(domain_count))
    places = tuple(range(len(estimators)))
    errors = generator.lognormal(2.5, 0.9, (len(estimators), domain_count))
    errors[0, 1] = np.nan
    truth = generator.lognormal(8, 0.5, domain_count)
    series = tuple(model.Series(estimators[at], errors[at], at) for at in places)
    limit = (model.Guide("Limit", 10),)
    gains = model.Series("Efficiency", generator.uniform(40, 900, len(estimators)))
    spread = tuple(
        model.Series(estimators[at], truth * (1 + at / 9), at, lower=truth * 0.7, upper=truth * 1.5)
        for at in places[:2]
    )
    sizes = np.array([20.0, 50, 100, 200])
    curves = tuple(
        model.Series(estimators[at], (at + 1) * 90 / sizes**0.5, at, sizes, line=True)
        for at in places
    )
    cloud = (model.Series("Domains", spread[1].y, 2, truth, labels=domains),)
    efficiency = model.CategoryChart(
        "Efficiency by estimator",
        "Estimator",
        "Efficiency (%)",
        estimators,
        (gains,),
        "bars",
        places,
        (model.Guide("Direct mean", 100),),
    )
    charts = (
        model.CategoryChart("Error", "Domain", "SRSE %", domains, series, "bars", guides=limit),
        model.CategoryChart("Error, log scale", "Domain", "SRSE %", domains, series, log=True),
        model.CategoryChart("Spread of estimates", "Domain", "Mean", domains, spread),
        model.XYChart("Error against size", "Sample size", "SRSE %", curves, limit, log=True),
        model.XYChart("Estimate against truth", "Truth", "Estimate", cloud, diagonal=True),
        model.HeatMap("Heat map", "Estimator", "Domain", "MSE", estimators, domains, errors**4),
        grid_map(side, generator),
    )
    ranking = model.Listing(
        "Ranking",
        (
            model.Column("estimator", "Estimator", words(*estimators), "text"),
            model.Column("pre", "Efficiency (%)", gains.y, "percent"),
        ),
    )
    results = results_table(domains, estimators, errors)
    advice = "Use the synthetic ratio estimator with a simple random sample of 57 units. " * 3
    sections = (
        model.Section(
            "Answer",
            (advice, "Its typical error is <b>8.1%</b> & no more."),
            (efficiency,),
            warnings=("Two domains still fail the rule, from bias.",),
        ),
        model.Section("Plots", ("Each plot shows the same run.",), charts, (ranking,)),
        model.Section("Results", tables=(results,)),
        model.Section("Methods", tuple(f"Step {step}. {advice}" for step in range(30))),
        model.Section("Record", tables=(ranking,), sheet="hidden"),
    )
    return model.Report("Comparison of estimators", sections, results)


@pytest.fixture
def report():
    return build_report()


@pytest.fixture
def make_report():
    """Build a report with other numbers of domains, estimators or grid cells."""
    return build_report


@pytest.fixture
def make_listing():
    """Build a table from keyword columns; strings make a text column."""

    def build(kinds=None, **columns):
        made = []
        for key, values in columns.items():
            text = len(values) and isinstance(values[0], str)
            kind = (kinds or {}).get(key, "text" if text else "number")
            array = np.array(values, dtype=object if text else float)
            made.append(model.Column(key, key.title(), array, kind))
        return model.Listing("Table", tuple(made))

    return build


@pytest.fixture
def awkward_charts():
    """Charts with nothing to show, or with values that have no place on their axes."""
    charts, guides = [], (model.Guide("Zero", 0), model.Guide("Unknown", np.nan))
    for given in ([], [np.nan, np.nan], [0, 0], [5], [-1, np.inf, 3], [1e9, 1e9 + 1e-3]):
        y = np.array(given, dtype=float)
        names = tuple(f"<i>{place}\x07" for place in range(len(y)))
        series = (model.Series("=a", y, 31, y, names, y - 1, y + 1, line=True),)
        for log in (False, True):
            for mark, colours in (("points", ()), ("bars", ()), ("bars", (0,) * len(y))):
                parts = names, series, mark, colours, guides, log
                charts.append(model.CategoryChart("<b>Odd", "x", "y", *parts))
            charts.append(model.XYChart("Odd", "x", "y", series, guides, True, log))
        charts.append(model.HeatMap("Odd", "row", "column", "y", ("a",), names, y[None]))
    charts.append(model.XYChart("No series", "x", "y", ()))
    charts.append(model.CategoryChart("No series", "x", "y", (), ()))
    gappy = np.array([1, 3]), np.array([5, 9_000]), np.zeros(2), np.full(2, -1), np.array([1, 0])
    return (*charts, model.GridMap("Gaps", "y", *gappy))


@pytest.fixture
def shown(qtbot):
    """Show a widget at the size that the window gives to results."""

    def show(widget, width=980):
        qtbot.addWidget(widget)
        widget.resize(width, 600)
        with qtbot.waitExposed(widget):
            widget.show()
        return widget

    return show


@pytest.fixture
def dark_palette():
    palette = QPalette(QColor("#303030"), QColor("#202020"))
    assert palette.base().color().lightness() < 128
    return palette
