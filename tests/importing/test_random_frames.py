"""On random frames no unit is dropped, and no subtotal is kept without a word."""

import os

import numpy as np
import pytest

from sae_engine.importing import read_pasted

FRAMES = 60 * int(os.environ.get("IMPORT_EFFORT", "1"))


def frame(random):
    """A header, and groups of units whose figures are small, sparse, skewed or partly blank."""
    coded, figures = random.random() < 0.5, int(random.integers(1, 4))
    draw = random.choice(
        [
            lambda: random.poisson(3),
            lambda: random.poisson(40) * (random.random() < 0.3),
            lambda: int(random.lognormal(3, 1.5)),
            lambda: round(random.gamma(2, 300), 1),
        ]
    )
    blank, groups = random.choice([0, 0.7]), []
    for circle in ("Keru", "Luni", "Pal", "Osian")[: random.integers(2, 5)]:
        groups.append([])
        for _ in range(random.integers(2, 12)):
            name = "".join(random.choice(list("bdgjkprvaeiou"), 6)).title()
            values = [draw() for _ in range(figures)] + ["" if random.random() < blank else draw()]
            groups[-1].append([f"{random.integers(10**6):07}"] * coded + [name, circle, *values])
    return ["Code"] * coded + ["Village", "Circle", *"abc"[:figures], "y"], groups


def read(rows):
    return read_pasted("\n".join(",".join(map(str, row)) for row in rows))


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_no_unit_is_left_out(gaps):
    random = np.random.default_rng(1)
    dropped = []
    for _ in range(FRAMES):
        header, groups = frame(random)
        rows = [row for group in groups for row in group]
        for row in rows:
            if random.random() < gaps:
                row[header.index("Circle")] = ""
        if len(table := read([header, *rows])) != len(rows):
            dropped.append((table.notes, rows))
    assert not dropped


@pytest.mark.parametrize("label", ["Total {}", "उप-योग", ""])
def test_subtotals_are_left_out_or_at_least_questioned(label):
    random = np.random.default_rng(2)
    wrong = []
    for _ in range(FRAMES):
        header, groups = frame(random)
        rows, subtotals, first = [header], set(), header.index("a")
        for group in groups:
            sums = [
                round(sum(row[at] or 0 for row in group), 1) for at in range(first, len(header))
            ]
            rows += [*group, [""] * (first - 2) + [label.format(group[0][first - 1]), "", *sums]]
            subtotals.add(len(rows) - 1)
        layout = read(rows).layout
        noticed = layout.left_out if label else layout.left_out + layout.doubts
        if {remark.row for remark in noticed} != subtotals:
            wrong.append((layout.notes, rows))
    assert not wrong


@pytest.mark.parametrize("above", [False, True])
def test_coded_totals_at_two_levels_among_rates(above):
    random = np.random.default_rng(3)

    def with_total(rows):
        total = ["T", *np.sum([row[1:] for row in rows if row[0] == "V"], 0).round(1)]
        return [total, *rows] if above else [*rows, total]

    rows = []
    for _ in range(12):
        tehsils = (random.gamma(2, 30, (random.integers(2, 9), 2)).round(1) for _ in range(20))
        rows += with_total([row for t in tehsils for row in with_total([["V", *v] for v in t])])
    lines = [
        [f"{kind}{at}", *areas, *random.random(3).round(2)]
        for at, (kind, *areas) in enumerate(rows)
    ]
    table = read([["Name", "x", "y", "a", "b", "c"], *lines])
    assert table.text("Name").tolist() == [line[0] for line in lines if line[0][0] == "V"]


def test_weights_that_are_multiples_of_one_another_are_no_totals():
    random = np.random.default_rng(4)
    for _ in range(FRAMES):
        clusters = np.repeat(random.uniform(50, 400, 6), 8)
        weights = (clusters * random.integers(1, 4, len(clusters))).round(2)
        rows = [[f"H{at}", weight, random.poisson(40)] for at, weight in enumerate(weights)]
        assert len(read([["Household", "weight", "y"], *rows])) == len(rows)


def test_one_figure_in_several_units_of_measure_counts_once():
    random = np.random.default_rng(5)
    for _ in range(FRAMES):
        hectares = random.integers(20, 900, 200)
        rows = [[f"V{at}", area, round(2.471 * area, 2)] for at, area in enumerate(hectares)]
        assert len(read([["Village", "hectares", "acres"], *rows])) == len(rows)


def test_a_coincidence_is_no_stronger_for_being_repeated():
    sizes = [(48, 8), (38, 2), (56, 13), (41, 9), (15, 4), (29, 10)]
    rows = [[f"C{at}", year, *own] for year in "ABCDEFGH" for at, own in enumerate(sizes)]
    assert len(read([["Circle", "Season", "N", "n"], *rows])) == len(rows)


def test_two_large_categories_with_like_sums_are_no_levels():
    figures = np.random.default_rng(6).normal((160, 60), (5, 3), (20_001, 2)).round(1)
    rows = [["MF"[at % 2], *own] for at, own in enumerate(figures)]
    assert len(read([["Sex", "Height", "Mass"], *rows])) == len(rows)


@pytest.mark.parametrize("grand", [False, True])
def test_totals_are_found_beyond_the_first_pages(grand):
    areas = np.random.default_rng(7).gamma(2, 300, (1, 9000) if grand else (300, 30)).round(1)
    figures = np.column_stack([areas, areas.sum(1).round(1)]).ravel()
    table = read([["Name", "x"], *([f"V{at}", own] for at, own in enumerate(figures))])
    assert table.numbers("x").tolist() == areas.ravel().tolist()


def test_a_figure_that_two_categories_share_makes_no_level():
    rows = [["Keru", 35817.3], ["Keru", 0], ["Luni", 35817.3], ["Luni", 0], ["Pal", 0], ["Pal", 0]]
    assert len(read([["Circle", "Area"], *rows, ["Bali", 1.7], ["Bali", 0]])) == 8
