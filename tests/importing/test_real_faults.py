"""Small tables, each made after a kind of fault that real census and survey files showed."""

import numpy as np
import pandas as pd
import pytest

from sae_engine.importing import read_pasted
from tests.helpers import OFFICE, estimators, published

TRUTH = ("--replicates", 0, "--n", "100%", *estimators("direct-mean"))
CULTIVATORS = ("--y", "Cultivators")
RICE = ("--y", "Rice production", "--domain", "State")


@pytest.mark.parametrize(
    ("name", "flags", "domain", "units", "mean"),
    [
        ("district-jumla", (*CULTIVATORS, "--domain", "District"), 1, 4, 320.5),
        ("total-rural-urban", (*CULTIVATORS, "--domain", "State"), 0, 6, 5451.33),
        (
            "total-rural-urban",
            (*CULTIVATORS, "--keep", "Level=STATE", "--keep", "TRU=Total"),
            0,
            2,
            33_880.5,
        ),
        ("keep-total", (*CULTIVATORS, "--keep", "Residence=Total"), 0, 3, 1725.67),
        ("minus-one", (*RICE, "--marker=-1=missing", "--leave-out-incomplete"), 0, 3, 45.67),
        ("minus-one", (*RICE, "--marker=negative=missing", "--leave-out-incomplete"), 1, 3, 48.77),
        ("numbering-part-way", ("--y", "Males"), 0, 6, 187.5),
    ],
)
def test_the_units_and_their_mean(sae, name, flags, domain, units, mean):
    found = sae.csv("compare", OFFICE / f"{name}.csv", *flags, *TRUTH).iloc[domain]
    assert (found.N, round(found.truth, 2)) == (units, mean)


def test_a_few_negatives_are_a_question(sae):
    sae("compare", OFFICE / "minus-one.csv", *RICE, *TRUTH)
    assert "is -1 in 2 cells" in sae.err


def test_a_figure_that_rests_on_one_is_not_published_until_it_is_answered(sae, write):
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"d": np.repeat(list("abcd"), 30), "x": rng.uniform(40, 60, 120)})
    data["y"] = (data.x + rng.normal(size=120))[::3]
    data.loc[[1, 2], "x"] = [-3.5, -1.2]
    flags = ("estimate", write(data), "--y", "y", "--x", "x", "--domain", "d")
    assert published(sae.csv(*flags)).flag.tolist() == ["caution", *["publish"] * 3]
    assert set(published(sae.csv(*flags, "--marker", "negative=number")).flag) == {"publish"}


def test_a_column_called_n(sae, write):
    flags = ("--y", "poor", "--variance", "var", "--domain", "district")
    found = published(sae.csv("estimate", OFFICE / "n-is-sample-size.csv", *flags))
    assert "“N” has gaps, so it was not taken" in sae.err
    assert found.estimate.notna().sum() == 6
    full = write(pd.read_csv(OFFICE / "n-is-sample-size.csv").dropna().assign(var=1e-5))
    assert "publish" not in set(sae.csv("estimate", full, *flags).total_flag)
    assert "“N” was taken as the number of units" in sae.err
    assert "publish" in set(sae.csv("estimate", full, *flags, "--size", "N").total_flag)
    assert sae.csv("estimate", full, *flags, "--size", "none").total.isna().all()


def test_a_weighted_survey_is_no_census(sae):
    flags = ("--y", "spend", "--domain", "region", "--weight", "weight", *estimators("direct-mean"))
    north = published(sae.csv("estimate", OFFICE / "weighted-survey.csv", *flags)).loc["North"]
    assert round(north.total) == 695_245
    assert north.total_cv > 1


def test_ids_written_as_floats_join(sae, write):
    frame = write(pd.DataFrame({"id": range(101, 111), "x": range(10)}), "frame.csv")
    sample = write(pd.DataFrame({"id": [101.0, 104.0, 110.0], "y": [2, 4, 9]}))
    flags = ("--sample", sample, "--id", "id", "--y", "y", *estimators("direct-mean"))
    assert sae.csv("estimate", frame, *flags).estimate.item() == 5


WORDS = ["Total", "Jumla", "Average", "Sum", "Grand", "योग", "Mean", "Total loss", "All", "Kul"]


@pytest.mark.parametrize("seed", range(40))
def test_a_clean_table_loses_no_unit_to_a_word(seed):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(6, 40))
    data = pd.DataFrame(
        {
            "Code": 100 + np.arange(count) * 3,
            "Village": [f"V{chr(65 + k)}pur" for k in range(count)],
        }
    )
    data["District"] = np.sort(rng.choice([*rng.choice(WORDS, 2), "Humla", "Mugu"], count))
    data["State of crop"] = rng.choice(["Good", "Poor", rng.choice(WORDS)], count)
    data.loc[int(rng.integers(1, count - 1)), "Village"] = f"{rng.choice(WORDS)} Pahar"
    data[["Homes", "Farmers"]] = rng.integers(50, 900, (count, 2))
    assert len(read_pasted(data.to_csv(index=False))) == count


@pytest.mark.parametrize("seed", range(40))
def test_nested_levels_keep_no_total(seed):
    rng = np.random.default_rng(seed)
    places = [
        (s, d, kind)
        for s in range(rng.integers(2, 5))
        for d in range(rng.integers(2, 5))
        for kind in ("Rural", "Urban")
    ]
    units = pd.DataFrame(places, columns=["State", "District", "Residence"])
    units[["Homes", "Farmers"]] = rng.integers(500, 90_000, (len(units), 2))
    both = pd.concat([units, units.assign(Residence="Total")])
    levels = [
        both.assign(Kind="Zila"),
        both.assign(District=-1, Kind="Rajya"),
        both.assign(State=-1, District=-1, Kind="Desh"),
    ]
    table = (
        pd.concat(levels[: 2 + seed % 2])
        .groupby(["State", "District", "Kind", "Residence"])
        .sum()
        .reset_index()
    )
    table[["State", "District"]] = (table[["State", "District"]] + 1).map("{:02}".format)
    found = read_pasted(
        table.sample(frac=1, random_state=seed).to_csv(index=False)
        if seed % 3
        else table.to_csv(index=False)
    )
    assert (len(found), found.numbers("Farmers").sum()) == (len(units), units.Farmers.sum())


@pytest.mark.parametrize("seed", range(30))
def test_nested_totals_are_found_among_rural_and_urban_rows_with_no_column_of_levels(seed):
    rng = np.random.default_rng(seed)
    kinds = ("Total", "Rural", "Urban")[seed % 2 :]

    def place(code, name, depth):
        """Its rows, with those of the places in it, and its figures by kind."""
        inner = [
            place(f"{code}{at}", f"{name}{'abcde'[at]}", depth - 1)
            for at in range(rng.integers(3, 6) if depth else 0)
        ]
        own = sum(each[1] for each in inner) if inner else rng.integers(200, 3000, (2, 2))
        figures = dict(zip(("Total", "Rural", "Urban"), (own.sum(0), *own), strict=True))
        rows = [(code.ljust(5, "9"), name, kind, *figures[kind]) for kind in kinds]
        return rows + [row for each in inner for row in each[0]], own

    rows, whole = place("0", "P", 2 + seed % 3 // 2)
    data = pd.DataFrame(rows, columns=["Code", "Name", "TRU", "Homes", "Farmers"])
    assert read_pasted(data.to_csv(index=False)).numbers("Farmers").sum() == whole[:, 1].sum()


def test_levels_are_found_in_a_long_table_too():
    parts = np.random.default_rng(1).integers(50, 900, (2000, 2, 2))
    figures = np.concatenate([parts.sum(axis=1, keepdims=True), parts], axis=1).reshape(-1, 2)
    data = pd.DataFrame(figures, columns=["Homes", "Farmers"])
    data.insert(0, "Residence", ["Total", "Rural", "Urban"] * 2000)
    data.insert(0, "Block", np.repeat([f"B{k}" for k in range(2000)], 3))
    assert len(read_pasted(data.to_csv(index=False))) == 4000
