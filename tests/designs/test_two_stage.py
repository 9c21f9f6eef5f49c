"""The two-stage design, against a list of every sample of a tiny population."""

from bisect import bisect
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate, combinations, pairwise, permutations, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sae_engine.core.population import Partition
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design
from sae_engine.designs.seeding import generator
from sae_engine.export.field_sheet import read_hidden
from tests.helpers import MU284, PROPERTY, estimators, population, report_of

pytestmark = pytest.mark.usefixtures("quiet")
Y = [3, 14, 20, 5, 9, 2, 17, 4, 26, 7, 11, 15]
EACH = 2


def frame_of(sizes, domains):
    cluster = np.repeat(np.arange(len(sizes)), sizes)
    frame = population([Y, np.arange(12.0)], np.array(domains)[cluster].tolist())
    clusters = Partition(tuple(map(str, range(len(sizes)))), cluster)
    return replace(frame, partitions={"cluster": clusters}), cluster


def first_stage(sizes, domains, count):
    """Each set of clusters with its chance: every order within the domains, and every start."""
    rest, certain = sorted(range(len(sizes)), key=sizes.__getitem__), []
    while sizes[rest[-1]] * (count - len(certain)) >= sum(sizes[c] for c in rest):
        certain.append(rest.pop())
    left, total = count - len(certain), sum(sizes[c] for c in rest)
    orders = [
        o for o in permutations(rest) if [domains[c] for c in o] == sorted(domains[c] for c in o)
    ]
    found = Counter()
    for order in orders:
        ends = list(accumulate(Fraction(sizes[c] * left, total) for c in order))
        for start, end in pairwise(sorted({0, 1, *(end % 1 for end in ends)})):
            drawn = (order[bisect(ends, start + k)] for k in range(left))
            found[frozenset([*certain, *drawn])] += (end - start) / len(orders)
    return found


def every_sample(sizes, domains, count):
    frame, cluster = frame_of(sizes, domains)
    choice = DesignChoice("two-stage", cluster="cluster", per_cluster=EACH)
    design, samples = build_design(choice, frame, count * EACH), Counter()
    position = np.argsort(design.layout.order)
    for drawn, chance in first_stage(sizes, domains, count).items():
        ways = [list(combinations(position[cluster == c], min(EACH, sizes[c]))) for c in drawn]
        for parts in (every := list(product(*ways))):
            samples[frozenset(int(unit) for part in parts for unit in part)] += chance / len(every)
    rows = [sorted([*sample, *[min(sample)] * (count * EACH - len(sample))]) for sample in samples]
    return design, samples, design.block(np.array(rows)), np.array([*samples.values()], float)


CASES = [
    ([3, 3, 3, 3], [0, 0, 0, 0], 2),
    ([1, 4, 2, 3, 2], [0, 0, 1, 1, 1], 2),
    ([6, 1, 2, 3], [0, 1, 0, 1], 3),
]


@pytest.mark.parametrize("case", CASES)
def test_the_sampler_gives_each_sample_its_chance(case):
    design, samples, _, chances = every_sample(*case)
    drawn = Counter(map(frozenset, design.draw(generator(1, 0), 60_000).tolist()))
    assert drawn.keys() == samples.keys()
    expected = 60_000 * chances
    counts = np.array([drawn[sample] for sample in samples])
    assert (abs(counts - expected) < 4.5 * np.sqrt(expected)).all()


@pytest.mark.parametrize("case", CASES)
def test_chances_counts_and_totals_are_exact(case):
    design, samples, block, chances = every_sample(*case)
    inclusion = [sum(p for sample, p in samples.items() if unit in sample) for unit in range(12)]
    assert_allclose(design.inclusion, np.array(inclusion, float))
    assert_allclose(chances @ block.direct.count, design.expected_counts())
    assert_allclose(chances @ block.horvitz_thompson(), design.population.truth)


def test_the_variance_is_unbiased_where_clusters_are_equal():
    design, _, block, chances = every_sample(*CASES[0])
    actual = chances @ (block.horvitz_thompson() - design.population.truth) ** 2
    assert_allclose(chances @ block.horvitz_thompson_variance(), actual)


TWO_STAGE = ("--design", "two-stage", "--cluster", "CL", "--per-cluster", 3, "--n", 57)


def test_automatic_intervals_hold_in_domains_and_in_the_whole(sae):
    flags = (*PROPERTY, *TWO_STAGE, "--coverage", "--replicates", 500, "--level", "all")
    found = sae.csv("compare", *flags)
    assert "eblup-unit" not in set(found.estimator)
    assert found.theory_mse.isna().all()
    own = found[found.estimator == "auto"]
    assert own.coverage[own.level.isna()].mean() > 0.9
    assert own.coverage[own.level == "all"].item() > 0.9


def test_a_sample_beyond_the_clusters_is_refused(sae):
    assert "at most 150 units" in sae.fails("compare", *PROPERTY, *TWO_STAGE, "--n", 160)


@pytest.mark.parametrize(("alike", "each"), [(0.0, 20), (0.2, 8), (0.8, 2)])
def test_the_split_is_near_cochrans(sae, write, tmp_path, alike, each):
    """m = √[c₁(1 − ρ)/(c₂ρ)], with c₁/c₂ = 16; or the whole cluster, at ρ = 0."""
    rng, cluster = np.random.default_rng(1), np.repeat(np.arange(800), 20)
    y = (
        50
        + alike**0.5 * rng.normal(size=800)[cluster]
        + (1 - alike) ** 0.5 * rng.normal(size=16_000)
    )
    flags = ("--y", "y", "--cluster", "c", "--per-cluster", 4, "--n", 2000, "--replicates", 20)
    flags += ("--cluster-cost", 800, "--unit-cost", 50, *estimators("direct-mean"))
    report = report_of(
        sae, tmp_path, "compare", write(pd.DataFrame({"y": y, "c": cluster})), *flags
    )
    words = " ".join(report.sections[0].paragraphs)
    assert "500 clusters of 4 cost about 500,000" in words
    assert f" clusters of {each} (n = " in words


def test_the_hidden_part_numbers_the_clusters(sae, write, tmp_path):
    frame = pd.read_csv(MU284).assign(CL=lambda f: "Place " + f.CL.astype(str))
    sheet = tmp_path / "sheet.xlsx"
    drawn = sae.csv(
        "draw", write(frame), *PROPERTY[1:], "--id", "LABEL", *TWO_STAGE, "--out", sheet
    )
    assert drawn.groupby("CL").size().tolist() == [3] * 19
    assert set(read_hidden(sheet).inputs.table.text("CL")) == {"", *drawn.CL}
