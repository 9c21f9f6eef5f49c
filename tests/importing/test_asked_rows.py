"""Census abstracts and crop tables, whose sums stand among their units."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sae_engine.importing import ImportOptions, read_pasted, read_table
from tests.helpers import estimators, published

FILES = Path(__file__).parents[1] / "survey-files"
TRUTH = ("--replicates", 0, "--n", "100%", *estimators("direct-mean"))
BLOCKS, CROPS = FILES / "census-blocks.csv", FILES / "keep-crop-group.csv"


def test_a_blocks_rural_and_urban_rows_are_no_units(sae):
    found = sae.csv("compare", BLOCKS, "--y", "Population", "--domain", "Block_Code", *TRUTH)
    assert (found.domain[0], found.N[0], found.truth[0]) == ("0011", 8, 4612)


@pytest.mark.parametrize("shuffled", [False, True])
def test_levels_under_any_names_are_told_by_their_sums(shuffled):
    data = pd.read_csv(BLOCKS, dtype=str).rename(columns={"Level": "Kind"})
    data = data.replace({"CD BLOCK": "Vikas", "VILLAGE": "Mauza", "TOWN": "Kasba"})
    table = read_pasted(
        (data.sample(frac=1, random_state=1) if shuffled else data).to_csv(index=False)
    )
    assert (len(table), table.numbers("Population").sum()) == (27, 119_174)


def test_the_blocks_can_be_the_units():
    table = read_table(BLOCKS, ImportOptions(units=(("Level", ("CD BLOCK",)),)))
    assert (len(table), table.numbers("Population").sum()) == (8, 119_174)


@pytest.mark.parametrize("kind", ["Total", "Rural", "Urban"])
def test_any_kind_of_the_blocks_rows_can_be_kept(sae, kind):
    keep = ("--keep", "Level=CD BLOCK", "--keep", f"Total/Rural/Urban={kind}")
    found = sae.csv("compare", BLOCKS, "--y", "Population", *keep, *TRUTH)
    data = pd.read_csv(BLOCKS).query("Level == 'CD BLOCK'")
    assert (found.N[0], found.truth[0]) == (4, data.Population[data.iloc[:, 5] == kind].mean())


@pytest.mark.parametrize("season", ["Total", "Kharif", "Rabi"])
@pytest.mark.parametrize("crop", ["Total Food Grains", "Cereals", "Rice", "Maize"])
def test_a_crop_group_that_is_asked_for_keeps_every_district(sae, crop, season):
    wanted = pd.read_csv(CROPS).query("Crop == @crop and Season == @season").Production
    table = read_table(CROPS, ImportOptions(asked=(("Crop", (crop,)), ("Season", (season,)))))
    own = (table.text("Crop") == crop) & (table.text("Season") == season)
    assert table.numbers("Production")[own].tolist() == wanted.tolist()


def test_food_grains_on_the_command_line(sae):
    keep = ("--keep", "Crop=Total Food Grains", "--keep", "Season=Total")
    found = sae.csv("compare", CROPS, "--y", "Production", *keep, *TRUTH)
    assert (found.N[0], found.truth[0]) == (4, pytest.approx(9.3775))


def test_a_subtotal_of_the_asked_rows_stays_out():
    data = pd.read_csv(CROPS).query("Season == 'Total'").drop(columns=["Season", "Yield"])
    states = data.groupby(["State", "Crop"], as_index=False)[["Area", "Production"]].sum()
    both = pd.concat([data, states.assign(District="Total")]).sort_values("State", kind="stable")
    options = ImportOptions(asked=(("Crop", ("Cereals",)),))
    table = read_pasted(both.round(2).to_csv(index=False), options)
    assert table.numbers("Production")[table.text("Crop") == "Cereals"].tolist() == [
        2.04,
        18.7,
        11.01,
        4.49,
    ]


@pytest.mark.parametrize("numbering", ["1,2", "(1),(2)", "5,6"])
def test_a_numbering_row_of_two_numbers(numbering):
    rows = [f"C14,08,{name},0-14,{160 + 7 * k},{141 + k * k}" for k, name in enumerate("ABCDE")]
    table = read_pasted(
        "\n".join(["Table,State,Area,Age,Males,Females", f",,,,{numbering}", *rows])
    )
    assert (len(table), table.layout.left_out) == (5, ((1, "numbering"),))


def test_a_first_unit_whose_figures_are_1_and_2_stays():
    assert len(read_pasted("Village,Wells,Ponds\nAmra,1,2\nBela,4,1\nChas,3,3")) == 3


@pytest.mark.parametrize("column", ["x", "y"])
def test_a_quarter_in_brackets_is_a_question(sae, write, column):
    rng = np.random.default_rng(1)
    data = pd.DataFrame({"d": np.repeat(list("ab"), 400), "x": rng.uniform(40, 60, 800).round(1)})
    data["y"] = (data.x + rng.normal(size=800)).round(1)[::3]
    data[column] = [
        f"({value / 100:.2f})" if row % 4 == 0 and value > 0 else value
        for row, value in enumerate(data[column])
    ]
    flags = ("estimate", write(data), "--y", "y", "--x", "x", "--domain", "d")
    assert "publish" not in set(published(sae.csv(*flags)).flag)
    assert "say whether “negative” means" in sae.err
    assert "publish" in set(published(sae.csv(*flags, "--marker", "negative=number")).flag)


@pytest.mark.parametrize("header", ["Level", "Kind"])
@pytest.mark.parametrize("seed", range(10))
def test_a_census_abstract_from_the_district_down_to_wards(seed, header):
    rng, rows, units = np.random.default_rng(seed), [], []

    def add(code, level, name, kind, figures):
        rows.append((f"{code:04}", level, name, kind, *figures))

    def add_sums(code, level, name, rural, urban):
        for kind, figures in (("Total", rural + urban), ("Rural", rural), ("Urban", urban)):
            add(code, level, name, kind, figures)

    blocks = [
        [rng.integers(100, 5000, (rng.integers(3, 9), 3)) for _ in "ru"]
        for _ in range(rng.integers(3, 7))
    ]
    add_sums(0, "DISTRICT", "Tarapur", *(sum(b[k].sum(0) for b in blocks) for k in (0, 1)))
    for code, (villages, wards) in enumerate(blocks, 11):
        add_sums(code, "CD BLOCK", f"Block {code}", villages.sum(0), wards.sum(0))
        for figures in villages:
            add(code, "VILLAGE", f"Gaon {len(rows)}", "Rural", figures)
        add(code, "TOWN", f"Nagar {code}", "Urban", wards.sum(0))
        for figures in wards:
            add(code, "WARD", f"Nagar {code} ward {len(rows)}", "Urban", figures)
        units += [*villages, *wards]
    data = pd.DataFrame(
        rows, columns=["Block code", header, "Name", "TRU", "Homes", "Men", "Women"]
    )
    table = read_pasted(data.to_csv(index=False))
    assert (len(table), table.numbers("Men").sum()) == (len(units), np.sum(units, 0)[1])
