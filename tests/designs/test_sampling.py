"""Samplers and allocations."""

from collections import Counter
from math import comb, prod

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import chisquare

from sae_engine.core.study import DesignChoice
from sae_engine.designs import subsets
from sae_engine.designs.allocation import largest_remainder, sample_size
from sae_engine.designs.registry import build_design
from sae_engine.designs.seeding import generator
from sae_engine.designs.systematic import steps_for
from sae_engine.support.problems import InputError
from tests.helpers import medium, population

seeded = settings(derandomize=True, deadline=None, max_examples=150, database=None)


def as_rows(chosen):
    return np.nonzero(chosen)[1].reshape(len(chosen), -1)


METHODS = {
    "redrawing": (lambda *given: subsets._by_redrawing(*given), [9], [4]),
    "redrawing in strata": (lambda *given: subsets._by_redrawing(*given), [5, 6], [2, 3]),
    "thinning": (lambda rng, n, k, r: as_rows(subsets._by_thinning(rng, n[0], k[0], r)), [13], [6]),
    "thinning the rest": (
        lambda rng, n, k, r: as_rows(subsets._by_thinning(rng, n[0], k[0], r)),
        [12],
        [7],
    ),
    "floyd": (lambda *given: as_rows(subsets._by_stratum(*given)), [4, 3, 6], [2, 3, 3]),
    "floyd and thinning": (lambda *given: as_rows(subsets._by_stratum(*given)), [4, 20], [2, 19]),
}


@pytest.mark.parametrize("name", METHODS)
def test_every_subset_is_equally_likely(name):
    method, sizes, takes = METHODS[name]
    seen = Counter(map(bytes, method(generator(2, 0), np.array(sizes), np.array(takes), 80_000)))
    assert len(seen) == prod(map(comb, sizes, takes))
    assert chisquare(list(seen.values())).pvalue > 1e-3


@seeded
@given(st.lists(st.tuples(st.integers(1, 6000), st.floats(0, 1)), min_size=1, max_size=5))
def test_samples_are_sorted_distinct_and_in_their_strata(strata):
    sizes = np.array([size for size, _ in strata])
    takes = np.array([max(1, round(size * share**3)) for size, share in strata])
    units = subsets.draw_subsets(generator(1, 0), sizes, takes, 3)
    assert (np.diff(units) > 0).all()
    assert (
        np.searchsorted(np.cumsum(sizes), units, "right") == np.repeat(range(len(sizes)), takes)
    ).all()


def test_circular_systematic_sampling_never_repeats_a_unit():
    for size in range(1, 400):
        takes = np.arange(1, size + 1)
        for take, step in zip(takes, steps_for(np.full(size, size), takes), strict=True):
            assert np.bincount(np.arange(take) * step % size).max() == 1
    assert steps_for(np.array([15, 14, 17]), np.array([6, 4, 4])).tolist() == [2, 4, 4]


@seeded
@given(st.integers(2, 500), st.floats(0, 1))
def test_the_systematic_sampler_never_repeats_a_unit(size, share):
    frame = population([np.arange(size)], [0] * size)
    design = build_design(DesignChoice("systematic"), frame, max(1, round(share * size)))
    assert (np.diff(design.draw(generator(1, 0), 20)) > 0).all()


@seeded
@given(
    st.lists(st.tuples(st.integers(1, 50), st.integers(0, 1000)), min_size=1, max_size=12),
    st.floats(0, 1),
)
def test_allocations_keep_their_bounds_and_their_sum(strata, fullness):
    limits, shares = np.array(strata).T
    size = round(len(limits) + fullness * (limits.sum() - len(limits)))
    takes = largest_remainder(shares.astype(float), limits, size)
    assert takes.sum() == size
    assert ((takes >= 1) & (takes <= limits)).all()


def test_proportional_allocation_goes_by_largest_remainder():
    sizes = np.array([25, 48, 32, 38, 56, 41, 15, 29])
    assert largest_remainder(sizes * 1.0, sizes, 57).tolist() == [5, 10, 6, 8, 11, 8, 3, 6]


def test_each_allocation():
    frame = medium()

    def takes(**choice):
        return build_design(DesignChoice("stratified", **choice), frame, 60).layout.strata.takes

    spread = [
        len(x) * x.std(ddof=1)
        for x in (frame.values[1, frame.domains.codes == a] for a in range(4))
    ]
    assert (abs(takes(allocation="neyman") - 60 * np.array(spread) / sum(spread)) < 1).all()
    assert takes(allocation="equal").tolist() == [15] * 4
    assert takes(allocation="typed", typed=(("3", 2), ("0", 5), ("1", 1), ("2", 9))).tolist() == [
        5,
        1,
        9,
        2,
    ]
    with pytest.raises(InputError, match=r"1 \(1 to"):
        takes(allocation="typed", typed=(("0", 5), ("1", 999), ("2", 1), ("3", 1)))


@pytest.mark.parametrize(
    ("text", "size"), [("57", 57), ("20%", 400), (" 2,5 %", 50), ("1,200", 1200), ("100%", 2000)]
)
def test_sample_sizes(text, size):
    assert sample_size(text, 2000) == size


@pytest.mark.parametrize("text", ["0", "2001", "101%", "many", "5.5", "-3", "", "0.001%", "1,5"])
def test_impossible_sample_sizes(text):
    with pytest.raises(InputError):
        sample_size(text, 2000)
