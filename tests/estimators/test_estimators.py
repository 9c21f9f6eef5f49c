"""One set of checks for every estimator under every design; and identities between estimators."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from sae_engine.core.population import Partition
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import DESIGNS, build_design
from sae_engine.designs.seeding import generator
from sae_engine.estimators import ESTIMATORS, parse_spec, spec_text
from sae_engine.estimators.forms.derivatives import gradient, hessian
from sae_engine.estimators.shared.error_estimates import half_width
from sae_engine.support.problems import InputError
from tests.helpers import CHOICES as ONE_STAGE
from tests.helpers import constants, estimate, medium, theory

pytestmark = pytest.mark.usefixtures("quiet")
FRAME = medium()
DESIGN_NAMES = [
    "srswor",
    "stratified across domains",
    "systematic",
    "lahiri-midzuno",
    "pps",
    "take-all",
    "adaptive",
    "two-stage",
]
CHOICES = {**ONE_STAGE, "two-stage": DesignChoice("two-stage", cluster="cluster", per_cluster=2)}


def choice_for(name):
    return replace(CHOICES[name], condition=16)


def drawn(name="srswor", size=60, replicates=20, frame=FRAME):
    design = build_design(choice_for(name), frame, size)
    return design, design.block(design.draw(generator(1, 0), replicates))


def outputs(spec, design, block):
    found = estimate(spec, design, block)
    return np.array(
        [
            np.broadcast_to(of, block.shape)
            for of in (found.value, found.errors.mse, half_width(found.errors))
        ]
    )


def test_the_common_checks_cover_every_design():
    assert {CHOICES[name].name for name in DESIGN_NAMES} == set(DESIGNS)


@pytest.mark.parametrize(
    ("spec", "name"),
    [
        (spec, name)
        for name in DESIGN_NAMES
        for spec, one in ESTIMATORS.items()
        if not (one.ignores_weights and CHOICES[name].cluster)
    ],
)
def test_common_checks(spec, name):
    design, block = drawn(name)
    found, estimator = outputs(spec, design, block), ESTIMATORS[spec]
    assert np.isfinite(found).all()
    assert (found[1:] > 0).all()
    if not estimator.warning:
        assert_allclose(found[0].mean(axis=0), FRAME.truth, rtol=0.3)

    # A block of one gives what that sample gives within a larger block.
    units = block.units[7:8]
    alone, fixed = (
        outputs(spec, design, design.block(units))[:, 0],
        slice(1 if estimator.is_random else 3),
    )
    assert_allclose(alone[fixed], found[fixed, 7], rtol=1e-6)

    # It does not see the y of units that were not visited.
    if not parse_spec(spec).needs_truth and name != "adaptive":
        values = FRAME.values.copy()
        values[0, np.delete(design.layout.order, units[0])] = np.nan
        blind = build_design(choice_for(name), replace(FRAME, values=values), 60)
        assert_allclose(outputs(spec, blind, blind.block(units))[:, 0], alone, rtol=1e-6)

    # A change of the unit of y changes nothing else.
    frame = replace(FRAME, values=FRAME.values * [[1000], [1], [1]])
    scaled = build_design(replace(choice_for(name), condition=16_000), frame, 60)
    assert_allclose(
        outputs(spec, scaled, scaled.block(block.units)),
        found * [[[1e3]], [[1e6]], [[1e3]]],
        rtol=1e-5,
    )

    # Tiny samples give undefined values, never an exception or a negative MSE.
    assert not (outputs(spec, *drawn(name, size=4))[1] < 0).any()


@pytest.mark.parametrize(
    "spec", [spec for spec, one in ESTIMATORS.items() if one.family != "synthetic"]
)
def test_a_census_gives_the_truth_unless_there_is_a_warning(spec):
    value = estimate(spec, *drawn(size=len(FRAME), replicates=1)).value
    if spec == "direct-dual":
        assert not np.isfinite(value).any()
    else:
        assert np.allclose(value, FRAME.truth) != bool(ESTIMATORS[spec].warning)


@pytest.mark.parametrize("spec", ESTIMATORS)
def test_every_estimator_is_described(spec):
    one = ESTIMATORS[spec]
    assert all([one.label, one.formula, one.use, one.needs, one.source, one.errors])
    defaults = {constant.name: constant.default for constant in one.constants}
    assert parse_spec(spec_text(spec, defaults)).constants == defaults


@pytest.mark.parametrize("family", ["direct", "synthetic"])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("factor:alpha=1,r=1", "ratio"),
        ("factor:alpha=2,r=1", "product"),
        ("factor:alpha=3,r=1", "dual"),
        ("factor:alpha=4,r=1", "mean"),
        ("power:beta=-1", "ratio"),
        ("power:beta=0", "mean"),
        ("power:beta=1", "product"),
        ("power:beta=-1;-1;-1;-1", "ratio"),
        ("walsh:weight=1", "ratio"),
        ("log:beta=0", "mean"),
        ("general-exponential:alpha=1", "exponential"),
        ("two-auxiliary:weight=1,beta1=-0.5,beta2=3", "power:beta=-0.5"),
    ],
)
def test_identities(family, first, second):
    design, block = drawn("stratified across domains")
    first, second = f"{family}-{first}", f"{family}-{second}"
    # The plain direct mean keeps the textbook interval, which the other forms improve on.
    compared = slice(2 if second == "direct-mean" else 3)
    assert_allclose(
        outputs(first, design, block)[compared], outputs(second, design, block)[compared]
    )
    assert_allclose(theory(first, design).mse, theory(second, design).mse)
    assert_allclose(theory(first, design).bias, theory(second, design).bias, atol=1e-12)


@pytest.mark.parametrize("name", DESIGN_NAMES[:2] + DESIGN_NAMES[3:-1])
@pytest.mark.parametrize(
    "form",
    [
        "ratio",
        "exponential",
        "log:beta=-0.7",
        "walsh:weight=0.6",
        "factor:alpha=5",
        "two-auxiliary:weight=optimal,beta1=optimal,beta2=optimal",
    ],
)
def test_first_order_theory_is_close_in_a_large_sample(form, name):
    design, block = drawn(name, size=120, replicates=4000)
    for spec in (f"direct-{form}", f"synthetic-{form}")[name == "adaptive" :]:
        error = estimate(spec, design, block).value - FRAME.truth
        assert_allclose(theory(spec, design).mse, (error**2).mean(axis=0), rtol=0.15)


@pytest.mark.parametrize(
    ("form", "name"),
    [
        ("power", "beta"),
        ("log", "beta"),
        ("walsh", "weight"),
        ("general-exponential", "alpha"),
        ("factor", "alpha"),
    ],
)
def test_an_optimal_constant_has_the_least_mse(form, name):
    design, _ = drawn()
    estimator, best = constants(f"direct-{form}:{name}=optimal", design)
    least = estimator.theory(design, best).mse
    for value in [best[name] * 0.99, best[name] * 1.01, *np.linspace(0.05, 9, 60)]:
        assert not (estimator.theory(design, {**best, name: value}).mse < least * (1 - 1e-9)).any()


def test_the_optimal_weight_of_two_auxiliaries_has_the_least_mse():
    design, _ = drawn()
    estimator, best = constants(
        "synthetic-two-auxiliary:weight=optimal,beta1=-1,beta2=-0.5", design
    )
    for step in (-0.01, 0.01):
        moved = estimator.theory(design, {**best, "weight": best["weight"] + step})
        assert (moved.mse > estimator.theory(design, best).mse).all()


def own_units(design, block, row, domain):
    units = block.units[row]
    return design.layout.values[:, units[design.layout.domain[units] == domain]]


def test_an_estimated_beta_is_the_sample_slope_or_minus_one():
    design, block = drawn(size=16)
    value, slopes = estimate("direct-power", design, block).value, []
    for row, domain in zip(*np.nonzero(np.isfinite(value)), strict=True):
        y, x, _ = own_units(design, block, row, domain)
        beta = -np.polyfit(x, y, 1)[0] * x.mean() / y.mean() if len(y) >= 4 else -1
        assert value[row, domain] == pytest.approx(
            y.mean() * (x.mean() / FRAME.known.x_means[0, domain]) ** beta
        )
        slopes.append(beta)
    assert 0 < slopes.count(-1) < len(slopes)


def test_systematic_variances_come_from_successive_differences():
    design, block = drawn("systematic, whole list", replicates=1)
    y, x, order = design.layout.values[:, block.units[0]]
    y, x = y[np.argsort(order)], x[np.argsort(order)]
    vy, vx = ((1 - 60 / 240) / 60 * (np.diff(values) ** 2).sum() / (2 * 59) for values in (y, x))
    found = [block.synthetic.covariance(*pair).item() for pair in ((0, 0), (1, 1), (0, 1))]
    assert_allclose(found, [vy, vx, np.corrcoef(x, y)[0, 1] * np.sqrt(vx * vy)])


def test_the_synthetic_mse_adds_a_truncated_pooled_bias():
    design, block = drawn(replicates=1)
    direct, synthetic = (
        estimate(f"{family}-ratio", design, block) for family in ("direct", "synthetic")
    )
    z = (synthetic.value - direct.value) ** 2 - direct.errors.variance - synthetic.errors.variance
    mean, error = z.mean(), z.std(ddof=1) / 2
    mse = synthetic.errors.variance + stats.truncnorm(-mean / error, np.inf, mean, error).mean()
    assert_allclose(synthetic.errors.mse, mse)
    assert_allclose(half_width(synthetic.errors), stats.t.ppf(0.975, 3) * np.sqrt(mse))


def test_composite_weights():
    similar = Partition(("a", "b", "c"), np.array([0, 0, 1, 2]))
    design, block = drawn(frame=replace(FRAME, known=replace(FRAME.known, similar=similar)))
    direct, synthetic = (
        estimate(f"{family}-ratio", design, block) for family in ("direct", "synthetic")
    )
    own = (1 - direct.errors.variance / (synthetic.value - direct.value) ** 2).clip(0, 1)
    own[:, :2] = own[:, :2].mean(axis=1, keepdims=True)
    true_mse = [theory(f"{family}-ratio", design).mse for family in ("direct", "synthetic")]
    weights = {
        "0.3": 0.3,
        "optimal": true_mse[1] / sum(true_mse),
        "estimated": own,
        "pooled": synthetic.errors.mse / (synthetic.errors.mse + direct.errors.variance),
        "size": np.minimum(1, block.direct.count * 4 / FRAME.known.sizes),
    }
    for kind, weight in weights.items():
        found = estimate(f"composite:weight={kind}", design, block).value
        assert_allclose(found, weight * direct.value + (1 - weight) * synthetic.value)


@pytest.mark.parametrize(
    ("kind", "fewest"), [("pooled", 2), ("estimated", 2), ("size", 1), ("0.5", 1), ("smoothed", 1)]
)
def test_the_composite_falls_back_on_the_synthetic_estimate(kind, fewest):
    design, block = drawn(size=8, replicates=200)
    thin = block.direct.count < fewest
    found, synthetic = (
        estimate(spec, design, block).value
        for spec in (f"composite:weight={kind}", "synthetic-ratio")
    )
    assert thin.any()
    assert_array_equal(found[thin], synthetic[thin])


def test_derivatives():
    def formula(at):
        return np.exp(at[0] * at[1]) / (1 - at[0]) + np.log(at[1]) * at[0] ** 3

    at, step = np.array([0.3, 1.7]), 1e-4 * np.eye(2)
    assert_allclose(
        gradient(formula, at), [(formula(at + h) - formula(at - h)) / 2e-4 for h in step], rtol=1e-6
    )
    numeric = [
        np.subtract(gradient(formula, at + h), gradient(formula, at - h)) / 2e-4 for h in step
    ]
    assert_allclose(hessian(formula, at), numeric, rtol=1e-6)


def test_constants_by_domain_survive_awkward_names():
    values = {'a,"b"': 1.5, "c};d=": -2.0}
    spec = parse_spec(spec_text("direct-two-auxiliary", {"beta1": values, "weight": "optimal"}))
    assert spec.bound(("C};D=", 'a,"b"'))["beta1"].tolist() == [-2, 1.5]
    assert "needs the true values" in spec.label
    with pytest.raises(InputError, match="no value for e"):
        spec.bound(("e",))


@pytest.mark.parametrize(
    "text",
    [
        "direct-ration",
        "direct-ratio:beta=1",
        "direct-log:beta",
        "direct-log:beta=nan",
        "direct-factor:alpha=0",
        "direct-factor:alpha=estimated",
        "composite:weight=2",
        "composite:direct=3",
        'direct-log:beta={"a":[]}',
    ],
)
def test_bad_specs_are_refused(text):
    with pytest.raises(InputError):
        parse_spec(text)
