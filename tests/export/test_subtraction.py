"""No respondent's value can be had from the written workbook, by any sum or difference."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sae_engine.core import Study
from sae_engine.reporting import bulletin_of
from tests.helpers import cells_of, report_of, section, table

FILES = Path(__file__).parents[1] / "survey-files"
HARVEST = ("--y", "Wheat harvest (quintals)", "--weight", "Weight", "--cluster", "Village")
WHEAT = ("--y", "Wheat 2025-26", "--x", "Wheat 2024-25")


def shown_in(book, sheet, heading):
    """The areas that have a number under a heading, in the sheet's first table that has it."""
    rows = list(openpyxl.load_workbook(book)[sheet].values)
    top = next((at for at, row in enumerate(rows) if heading in row), None)
    if top is None:
        return set()
    place, named = rows[top].index(heading), 2 if "Level" in rows[top] else 1
    return {row[:named] for row in rows[top + 1 :] if isinstance(row[place], int | float)}


def can_be_found(secret, domains, shown):
    """Whether the secret domain is a combination of the areas that are shown."""
    sums = [np.zeros(len(domains))]
    for *level, name in shown:
        column = {"Overall": None}.get(level[0], level[0]) if level else "Circle"
        sums.append(np.ones(len(domains)) if column is None else (domains[column] == name) * 1.0)
    wanted = (domains.Circle == secret) * 1.0
    return np.linalg.matrix_rank(np.array([*sums, wanted])) == np.linalg.matrix_rank(np.array(sums))


@pytest.mark.parametrize(
    ("file", "flags", "secret", "value"),
    [
        ("one-respondent-area.csv", (*HARVEST, "--estimator", "direct-mean"), "Bahar", 17.3),
        ("one-unit-area.csv", WHEAT, "Lone", 83.7),
    ],
)
def test_one_respondent_cannot_be_recovered(sae, tmp_path, file, flags, secret, value):
    book, by = tmp_path / "public.xlsx", ("--domain", "Circle", "--level", "Tehsil")
    printed = sae("estimate", FILES / file, *flags, *by, "--for-publication", "--out", book)
    domains = pd.read_csv(FILES / file)[["Circle", "Tehsil"]].drop_duplicates()
    assert can_be_found(
        secret, domains, {(n,) for n in {*domains.Circle} - {secret}} | {("Overall", "All")}
    )
    for heading in ("Mean", "Total"):
        shown = shown_in(book, "Estimates", heading) | shown_in(book, "Larger areas", heading)
        assert len(shown) >= (len(domains) - 2 if heading == "Mean" else 0) + 5 + 1
        assert not can_be_found(secret, domains, shown)
    cells = cells_of(book)
    for words in (sae.err, " ".join(printed.split()), " ".join(map(str, cells["Estimates"]))):
        assert "So that subtraction cannot give it away" in words
    assert not any(
        cell == pytest.approx(value) for cell in cells["Chart data"] if isinstance(cell, float)
    )
    if "Wheat 2024-25" in cells.get("Change", ()):
        for heading in ("Wheat 2024-25", "Wheat 2025-26"):
            assert not can_be_found(secret, domains, shown_in(book, "Change", heading))


@pytest.mark.parametrize("seed", range(12))
def test_nor_among_levels_that_cross_or_areas_that_stand_alone(sae, write, tmp_path, seed):
    rng = np.random.default_rng(seed)
    domains = pd.DataFrame({"Circle": [f"C{k}" for k in range(12)]})
    for level, count in (("Tehsil", 6), ("Zone", 3)):
        domains[level] = [f"{level[0]}{k}" for k in rng.integers(count, size=12)]
    sizes = np.where(rng.permutation(12) <= seed % 3, 1, 9)
    rows = domains.loc[domains.index.repeat(sizes)].assign(w=20, y=rng.normal(50, 4, sizes.sum()))
    flags = ("--y", "y", "--domain", "Circle", "--weight", "w", "--cluster", "none")
    flags += ("--level", "Tehsil", "--level", "Zone", "--estimator", "direct-mean")
    public = report_of(sae, tmp_path, "estimate", write(rows), *flags).for_publication()
    own, larger = (section(public, name).tables[0] for name in ("Estimates", "Larger areas"))
    shown = {(name,) for name in own["domain"][~np.isnan(own["estimate"])]}
    shown |= {
        *zip(
            *(larger[key][~np.isnan(larger["estimate"])] for key in ("level", "domain")),
            strict=True,
        )
    }
    secrets = domains.Circle[sizes == 1]
    assert not any(can_be_found(secret, domains, shown) for secret in secrets)
    assert ("Overall", "All") in shown
    assert np.isnan(own["estimate"]).sum() <= 2 * len(secrets)
    [plotted] = section(public, "Plots").charts[0].series
    assert np.array_equal(np.isnan(plotted.y), np.isnan(own["estimate"]))


def test_the_published_tables_have_the_bulletins_digits(sae, tmp_path):
    report = report_of(
        sae, tmp_path, "estimate", FILES / "one-unit-area.csv", *WHEAT, "--domain", "Circle"
    )
    [own] = section(report.for_publication(), "Estimates").tables
    printed = {
        line.entries[0].text: [entry.value for entry in line.entries[2:5]]
        for line in table(bulletin_of(report, Study())).lines
        if line.role == "area" and line.entries[2].value is not None
    }
    rows = zip(own["domain"], own["total"], own["total_lower"], own["total_upper"], strict=True)
    assert printed == {name: figures for name, *figures in rows if not np.isnan(figures[0])}
    assert len(printed) > 20


def circles(write, values):
    rows = [
        (name, "North" if name < "E" else "South", y) for name, own in values.items() for y in own
    ]
    file = write(pd.DataFrame(rows, columns=["Circle", "Tehsil", "y"]).assign(w=20.5))
    return "estimate", file, "--y", "y", "--domain", "Circle", "--weight", "w", "--cluster", "none"


def withheld(report):
    [own] = section(report.for_publication(), "Estimates").tables
    return set(own["domain"][np.isnan(own["estimate"])])


def test_a_borrowed_figure_that_follows_its_one_respondent_is_withheld(sae, write, tmp_path):
    rng = np.random.default_rng(1)
    values = {name: rng.normal(900 * at + 5000, 150, 30) for at, name in enumerate("BCDEFGHI")}
    report = report_of(sae, tmp_path, *circles(write, {"A": [17_300], **values}))
    assert report.records["estimate"][0] == pytest.approx(17_300, rel=0.02)
    assert "A" in withheld(report)
    assert len(withheld(report)) == 2


def test_an_area_that_all_said_yes_is_no_cover(sae, write, tmp_path):
    values = {"A": [1], "B": [1] * 30} | {name: [0, 1] * 60 for name in "CDEF"}
    report = report_of(sae, tmp_path, *circles(write, values), "--estimator", "direct-mean")
    assert withheld(report) in ({*"ABC"}, {*"ABD"})


def test_a_comparison_says_nothing_from_which_a_single_unit_follows(sae, write, tmp_path):
    rng, domain = np.random.default_rng(2), np.repeat([*"ABC"], [1, 30, 30])
    file = write({"d": domain, "y": rng.gamma(9, 20, 61)})
    report = report_of(sae, tmp_path, "compare", file, "--y", "y", "--domain", "d", "--n", "20")
    results = section(report.for_publication(), "Results")
    assert results.charts == ()
    assert {*zip(results.tables[0]["estimator"], results.tables[0]["domain"], strict=True)} == {
        ("Direct mean", "B"),
        ("Direct mean", "C"),
    }
