"""No respondent's value can be had across the groups, areas and levels of a written workbook."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

LEVELS = ("Circle", "Tehsil", "Zone")


def survey(seed):
    """Levels that cross, a rare caste, and a circle or two of one respondent."""
    rng = np.random.default_rng(seed)
    circles = pd.DataFrame({"Circle": [f"C{k}" for k in range(10)]})
    circles = circles.assign(Tehsil=[*"PPPQQQRRRS"], Zone=rng.choice([*"XY"], 10))
    sizes = np.where(rng.permutation(10) < seed % 3, 1, 24)
    rows = circles.loc[circles.index.repeat(sizes)].reset_index(drop=True)
    castes = rng.choice([*"ABC"], len(rows), p=[0.55, 0.35, 0.1])
    castes[: seed % 2] = "D"
    sexes = rng.choice([*"FM"], len(rows))
    return rows.assign(Caste=castes, Sex=sexes, w=20.5, y=rng.normal(50, 3, len(rows)))


def sums_in(book, rows):
    """For each figure that is shown, which respondents it holds."""
    labels = [*(rows[name] for name in (*LEVELS, "Caste", "Sex")), rows.Caste + ", " + rows.Sex]
    marks = {name: (own == name).to_numpy() for own in labels for name in own.unique()}
    marks["All"], found = np.ones(len(rows), bool), []
    for sheet in openpyxl.load_workbook(book):
        figures = []
        for line in sheet.values:
            if "Sampled (n)" in line:
                figures = [at for at, cell in enumerate(line) if cell in ("Mean", "Total")]
            elif any(isinstance(line[at], int | float) for at in figures):
                found.append(np.all([marks[cell] for cell in line if cell in marks], axis=0))
    return np.array(found, float)


def can_be_found(sums):
    """For each respondent, whether some combination of the sums gives that one alone."""
    return np.diag(np.linalg.pinv(sums) @ sums) > 1 - 1e-9


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("groups", "estimator"),
    [
        (["Caste"], "direct-mean"),
        (["Caste"], "auto"),
        (["Caste", "Sex"], "direct-mean"),
        (["Caste", "Sex", "Caste+Sex"], "direct-mean"),
    ],
)
def test_no_combination_of_figures_gives_one_respondent(
    sae, write, tmp_path, groups, estimator, seed
):
    rows, book = survey(seed), tmp_path / "public.xlsx"
    flags = ["--y", "y", "--domain", "Circle", "--weight", "w", "--cluster", "none"]
    flags += ["--level", "Tehsil", "--level", "Zone", "--estimator", estimator]
    flags += [word for name in groups for word in ("--by", name)]
    sae("estimate", write(rows), *flags, "--for-publication", "--out", book)
    cells = [rows.groupby(["Circle", *name.split("+")]).ngroup() for name in groups]
    unguarded = np.vstack([pd.get_dummies(own).T for own in cells]).astype(float)
    assert can_be_found(unguarded).any()
    sums = sums_in(book, rows)
    assert not can_be_found(sums).any()
    assert sums.all(axis=1).any()
    assert len(sums) > 25
