"""Designs and estimators against every sample of a tiny population."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chisquare

from sae_engine.core.population import Partition
from sae_engine.core.study import Columns, Reading, Study
from sae_engine.designs.seeding import generator
from sae_engine.jobs.compare.cases import run_case
from sae_engine.jobs.compare.measures import measure
from sae_engine.jobs.planning import plans_for
from sae_engine.support.progress import unwatched
from tests.helpers import CHOICES, Listed, population, theory, tiny

pytestmark = pytest.mark.usefixtures("quiet")


@pytest.fixture(params=CHOICES)
def listed(request):
    return Listed(CHOICES[request.param], tiny(), 5)


def test_the_sampler_gives_each_sample_its_chance(listed):
    draws = 60_000
    seen = Counter(map(bytes, listed.design.draw(generator(1, 0), draws)))
    counts = [seen[bytes(row)] for row in listed.units]
    assert sum(counts) == draws
    assert chisquare(counts, draws * listed.chance).pvalue > 1e-3


def test_inclusion_probabilities(listed):
    chances = np.bincount(listed.units.ravel(), np.repeat(listed.chance, 5))
    assert_allclose(listed.design.inclusion, chances)


def test_horvitz_thompson_is_unbiased_with_the_stated_variance(listed):
    value = listed.estimate("horvitz-thompson").value
    assert_allclose(listed.expect(value), listed.truth)
    assert_allclose(
        theory("horvitz-thompson", listed.design).mse, listed.expect((value - listed.truth) ** 2)
    )


@pytest.mark.parametrize("name", ["srswor", "stratified", "stratified across domains", "adaptive"])
def test_the_horvitz_thompson_variance_estimate_is_unbiased(name):
    listed = Listed(CHOICES[name], tiny(), 5)
    estimated = listed.expect(listed.block.horvitz_thompson_variance())
    assert_allclose(estimated, theory("horvitz-thompson", listed.design).mse)


def test_simulation_agrees_with_the_exact_bias_and_mse(listed):
    specs = [
        f"{family}-{form}"
        for family in ("direct", "synthetic")
        for form in ("mean", "ratio", "exponential", "log")
    ]
    study, frame = Study(columns=Columns(x=("x",)), replicates=30_000), listed.design.population
    case = run_case(
        study,
        frame,
        listed.design.choice,
        5,
        plans_for(study, specs, frame.known.names),
        unwatched,
        1,
    )
    found = measure(case, frame.truth, Reading())
    for place, spec in enumerate(specs):
        error = listed.estimate(spec).value - listed.truth
        mse, count = listed.expect(error**2), 30_000 * found.defined[place]
        assert_allclose(found.defined[place], listed.chance @ np.isfinite(error), atol=0.01)
        assert np.all(abs(found.bias[place] - listed.expect(error)) < 4.5 * np.sqrt(mse / count))
        assert np.all(abs(found.mse[place] - mse) <= 4.5 * found.mse_se[place] + 1e-9)
        assert_allclose(
            found.mse_se[place], np.sqrt((listed.expect(error**4) - mse**2) / count), rtol=0.3
        )


def test_direct_and_synthetic_ratios_follow_their_definition():
    frame = tiny()
    listed = Listed(CHOICES["stratified across domains"], frame, 5)
    strata = listed.design.strata
    weights = (strata.sizes / listed.design.layout.strata.takes)[strata.codes]
    direct, synthetic = (
        listed.estimate(f"{family}-ratio").value for family in ("direct", "synthetic")
    )
    for row, sample in enumerate(listed.samples):
        y, x = frame.values[:, sample] * weights[sample]
        inside = frame.domains.codes[sample] == np.arange(2)[:, None]
        assert_allclose(direct[row], (inside @ y) / (inside @ x) * frame.known.x_means[0])
        assert_allclose(synthetic[row], y.sum() / x.sum() * frame.known.x_means[0])


@pytest.mark.parametrize(
    "name", [name for name in CHOICES if not name.startswith(("lahiri", "pps"))]
)
def test_the_theory_of_the_synthetic_mean_is_exact(name):
    listed = Listed(CHOICES[name], tiny(), 5)
    error, stated = (
        listed.estimate("synthetic-mean").value - listed.truth,
        theory("synthetic-mean", listed.design),
    )
    assert_allclose(stated.bias, listed.expect(error))
    assert_allclose(stated.mse, listed.expect(error**2))


@pytest.mark.parametrize(
    "name",
    ["stratified", "systematic", "systematic, whole list", "adaptive", "adaptive, 8 neighbours"],
)
def test_the_theory_of_the_direct_mean_is_exact(name):
    listed = Listed(CHOICES[name], tiny(), 5)
    error, stated = (
        listed.estimate("direct-mean").value - listed.truth,
        theory("direct-mean", listed.design),
    )
    assert_allclose(stated.bias, listed.expect(error), atol=1e-12)
    assert_allclose(stated.mse, listed.expect(error**2))
    if name != "systematic, whole list":
        assert_allclose(listed.expect(error), 0, atol=1e-12)


@pytest.mark.parametrize("name", ["srswor", "stratified", "stratified across domains", "adaptive"])
def test_the_variance_estimate_of_the_overall_mean_is_unbiased(name):
    listed = Listed(CHOICES[name], tiny(), 5)
    for pair in ((0, 0), (0, 1), (1, 1)):
        assert_allclose(
            listed.expect(listed.block.synthetic.covariance(*pair)),
            listed.design.synthetic.covariance(*pair),
        )


def test_the_conditional_variance_of_a_direct_mean_is_unbiased():
    listed = Listed(CHOICES["srswor"], tiny(), 5)
    found = listed.estimate("direct-mean")
    squares = np.where(np.isnan(found.errors.variance), np.nan, (found.value - listed.truth) ** 2)
    assert_allclose(listed.expect(found.errors.variance), listed.expect(squares))


@pytest.mark.parametrize(
    ("name", "family"), [("lahiri-midzuno", "synthetic"), ("lahiri-midzuno by domain", "direct")]
)
def test_under_lahiri_midzuno_the_ratio_and_its_variance_estimate_are_unbiased(name, family):
    listed = Listed(CHOICES[name], tiny(), 5)
    moments, true = getattr(listed.block, family), getattr(listed.design, family)
    target, found = listed.block.known.x_means[0], listed.estimate(f"{family}-ratio")
    centre = true.mean(0) / true.mean(1) * target
    assert_allclose(listed.expect(found.value), centre)
    assert_allclose(
        theory(f"{family}-ratio", listed.design).bias, centre - listed.truth, atol=1e-12
    )
    unbiased = moments.ratio_variance() * target**2
    assert_allclose(listed.expect(unbiased), listed.expect((found.value - centre) ** 2))
    assert (unbiased < 0).any()
    assert (found.errors.variance >= 0).all()
    assert_allclose(found.errors.variance[unbiased > 0], unbiased[unbiased > 0])


@pytest.mark.parametrize("name", ["lahiri-midzuno", "lahiri-midzuno by domain"])
def test_under_lahiri_midzuno_the_plain_mean_has_the_stated_bias(name):
    listed = Listed(CHOICES[name], tiny(), 5)
    error = listed.estimate("synthetic-mean").value - listed.truth
    assert_allclose(theory("synthetic-mean", listed.design).bias, listed.expect(error))


def grow(frame, sample, choice):
    """The cells that a surveyor would visit."""
    cells = {tuple(cell): unit for unit, cell in enumerate(frame.grid.T)}
    moves = [(r, c) for r in (-1, 0, 1) for c in (-1, 0, 1) if choice.neighbours == 8 or not r * c]
    visited, waiting = set(sample), list(sample)
    while waiting:
        unit = waiting.pop()
        if frame.values[0, unit] > choice.condition:
            around = {cells.get(tuple(frame.grid[:, unit] + move)) for move in moves} - {None}
            waiting += around - visited
            visited |= around
    return visited


@pytest.mark.parametrize("name", ["adaptive", "adaptive, 8 neighbours"])
def test_the_expected_final_size(name):
    frame = tiny()
    listed = Listed(CHOICES[name], frame, 2)
    visited = [grow(frame, sample, CHOICES[name]) for sample in listed.samples]
    assert listed.design.effort().with_edges == pytest.approx(
        listed.chance @ list(map(len, visited))
    )
    for units, cells in zip(listed.units, visited, strict=True):
        assert set(listed.design.layout.order[listed.design.networks.roles(units) > 0]) == cells


def test_synthetic_estimators_borrow_within_their_region():
    values = tiny().values
    frame = population(values, [0, 1, 2] * 4)
    frame = replace(
        frame, known=replace(frame.known, regions=Partition(("a", "b"), np.array([0, 1, 0])))
    )
    listed = Listed(CHOICES["stratified"], frame, 6)
    direct, synthetic = (
        listed.estimate(f"{family}-mean").value for family in ("direct", "synthetic")
    )
    assert_allclose(synthetic[:, 1], direct[:, 1])
    assert_allclose(synthetic[:, 0], direct[:, [0, 2]].mean(axis=1))
    assert_allclose(
        theory("synthetic-mean", listed.design).mse, listed.expect((synthetic - frame.truth) ** 2)
    )
