"""Tables with a row for each area: which file is which, how they join, and what they give."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import sae_engine
from sae_engine.workflow import check, open_together
from sae_engine.workflow.district import VILLAGES, data_file
from tests.helpers import OFFICE_JOBS

CUTS = [OFFICE_JOBS / f"{name}.xlsx" for name in ("crop-cuts", "block-areas", "block-greenness")]
BLOCKS = [
    f"{name}pur" for name in ("Amar", "Bil", "Chand", "Dhan", "Etmad", "Farid", "Gang", "Has")
]
YIELD = "Yield (q/ha)"


@pytest.fixture
def blocks():
    return pd.DataFrame(
        {
            "Tehsil": np.repeat(["North", "South"], 4),
            "Block": BLOCKS,
            "Block code": np.arange(901, 909),
            "Area (ha)": [410.5, 1220, 930.25, 340, 1550, 660, 870, 2080],
            "Rain": [61, 75, 58, 90, 66, 83, 71, 79.5],
        }
    )


@pytest.fixture
def plots(blocks):
    """Six in every block but the last."""
    rows = blocks[["Tehsil", "Block", "Block code"]].loc[np.repeat(range(7), 6)]
    noise = np.random.default_rng(1).normal(size=42)
    return rows.assign(**{YIELD: (10 + blocks.Rain[rows.index] / 3 + 2 * noise).round(1)})


@pytest.fixture
def job(sae, write):
    def arguments(plots, *tables, more=()):
        areas = [a for at, t in enumerate(tables) for a in ("--areas", write(t, f"t{at}.csv"))]
        return (
            *("estimate", write(plots, "plots.csv"), *areas, "--y", YIELD, "--domain", "Block"),
            *("--x", "Rain", "--level", "Tehsil", "--level", "all", "--estimator", "auto", *more),
        )

    return arguments


def figures(found):
    return found[["estimate", "total", "mse", "extent"]].to_numpy()


@pytest.mark.parametrize("files", list(permutations(CUTS)))
def test_the_files_are_told_apart_in_any_order(files):
    project = open_together(files)
    assert project.inputs.table.name == "crop-cuts.xlsx"
    assert [join.keys for join in project.study.joins] == [
        (("Block", "Block"), ("Tehsil", "Tehsil")),
        (("Block", "Block"),),
    ]
    assert (project.study.shape, project.study.columns.x) == ("survey", ("NDVI",))


def test_production_is_yield_times_area_and_larger_areas_weigh_by_area(sae, job, plots, blocks):
    found = sae.csv(*job(plots, blocks)).set_index("domain")
    own, area = found.loc[BLOCKS], blocks["Area (ha)"].to_numpy()
    np.testing.assert_allclose(own.total, own.estimate * area)
    np.testing.assert_allclose(found.total_cv, found.cv)
    for name, part in (("North", slice(4)), ("South", slice(4, 8)), ("All", slice(8))):
        assert found.total[name] == pytest.approx(own.total[part].sum())
        assert found.estimate[name] == pytest.approx(own.total[part].sum() / area[part].sum())
    assert found.N.isna().all()
    assert (found.n["Haspur"], found.flag["Haspur"]) == (0, "caution")


def test_an_extent_gives_no_sampling_fraction(sae, job, plots, blocks):
    small = blocks.assign(**{"Area (ha)": blocks["Area (ha)"] / 340})
    one, other = (sae.csv(*job(plots, table)) for table in (blocks, small))
    np.testing.assert_allclose(one[["estimate", "mse"]], other[["estimate", "mse"]], rtol=1e-6)


def test_the_direct_whole_is_the_mean_stratified_by_area(sae, job, plots, blocks):
    more = ("--estimator", "direct-mean", "--design", "stratified")
    found = sae.csv(*job(plots, blocks[:7], more=more)).query("estimator == 'direct-mean'").iloc[-1]
    by_block, shares = plots.groupby("Block")[YIELD], blocks["Area (ha)"][:7].to_numpy()
    shares = shares / shares.sum()
    assert found.estimate == pytest.approx(shares @ by_block.mean())
    assert found.mse == pytest.approx(shares**2 @ by_block.var() / 6)


@pytest.mark.parametrize(
    ("unit", "factor"), [("acres", 0.40468564224), ("'000 ha", 1000), ("in hectares", 1)]
)
def test_land_is_converted_to_the_unit_of_the_yield(sae, job, plots, blocks, unit, factor):
    other = blocks.rename(columns={"Area (ha)": f"Area ({unit})"})
    one, two = (sae.csv(*job(plots, table)) for table in (blocks, other))
    np.testing.assert_allclose(two.total, one.total * factor)


def test_land_that_cannot_be_converted_holds_the_totals_back(sae, job, plots, blocks):
    found = sae.csv(*job(plots, blocks.rename(columns={"Area (ha)": "Area (bigha)"})))
    assert "publish" in set(found.flag)
    assert "publish" not in set(found.total_flag)
    assert "q/ha × bigha" in sae.err


def test_the_order_case_and_spacing_of_a_table_do_not_matter(sae, job, plots, blocks):
    messy = blocks[::-1].assign(Block=lambda t: t.Block.str.upper().str.replace("PUR", " PUR"))
    np.testing.assert_allclose(*(figures(sae.csv(*job(plots, t))) for t in (blocks, messy)))


def test_a_table_joins_by_code_and_through_another_table(sae, job, plots, blocks):
    right = figures(sae.csv(*job(plots, blocks)))
    rain, rest = blocks[["Block code", "Rain"]], blocks.drop(columns="Rain")
    for sample in (plots, plots.drop(columns="Block code")):
        for tables in ((rain, rest), (rest, rain)):
            np.testing.assert_allclose(figures(sae.csv(*job(sample, *tables))), right)


def test_namesakes_join_within_their_larger_areas(sae, job, plots, blocks):
    alike = [t.drop(columns="Block code").replace("Etmadpur", "Amarpur") for t in (plots, blocks)]
    found = sae.csv(*job(*alike)).set_index("domain")
    assert found.extent[["Amarpur (North)", "Amarpur (South)"]].tolist() == pytest.approx(
        [410.5, 1550]
    )
    without_tehsils = alike[1].drop(columns="Tehsil").drop(index=[4, 7])
    assert "several areas" in sae.fails(*job(alike[0], without_tehsils))


def test_a_near_name_is_shown_and_never_applied(sae, job, plots, blocks):
    misspelt = blocks.drop(columns="Block code").replace("Dhanpur", "Dhanpura")
    assert "no row for “Dhanpur” (perhaps Dhanpura" in sae.fails(*job(plots, misspelt))
    paired = sae.csv(*job(plots, misspelt, more=("--same-area", "Dhanpura=Dhanpur")))
    pd.testing.assert_frame_equal(paired, sae.csv(*job(plots, blocks)))


def test_an_area_that_one_table_lacks_is_not_lost_unseen(sae, job, plots, blocks):
    tables = blocks.drop(columns="Rain"), blocks[["Block", "Rain"]][:7]
    assert "t1.csv has no row for “Haspur”" in sae.fails(*job(plots, *tables))
    assert "Haspur" not in set(sae.csv(*job(plots, *tables, more=("--drop", "Haspur"))).domain)


@pytest.mark.parametrize(("way", "area"), [("first", 1220), ("last", 80), ("sum", 1300)])
def test_a_repeated_area_is_a_question(sae, job, plots, blocks, way, area):
    twice = pd.concat([blocks, blocks[1:2].assign(**{"Area (ha)": 80})])
    assert "publish" not in set(sae.csv(*job(plots, twice)).flag)
    assert "Bilpur: rows 3 and 10 of t0.csv" in sae.err
    found = sae.csv(*job(plots, twice, more=("--repeated-areas", way))).set_index("domain")
    assert (found.extent["Bilpur"], found.flag["Bilpur"]) == (pytest.approx(area), "publish")


def test_a_bad_cell_is_traced_to_its_own_file(sae, job, plots, blocks):
    for value, words in (("wet", "t0.csv"), (None, "no value in row 4 of t0.csv")):
        table = blocks.astype({"Rain": object})
        table.loc[2, "Rain"] = value
        assert words in sae.fails(*job(plots, table))


def test_merged_and_larger_domains_count_each_area_once(sae, job, plots, blocks):
    merged = sae.csv(*job(plots, blocks, more=("--rename", "Bilpur=Amarpur")))
    assert merged.extent[0] == pytest.approx(1630.5)
    by_tehsil = sae.csv(*job(plots, blocks, more=("--domain", "Tehsil")))
    assert by_tehsil.extent[:2].tolist() == pytest.approx([2900.75, 5160])


def test_the_extent_of_a_larger_area_is_not_given_to_each_block(sae, job, plots, blocks):
    tehsils = blocks.groupby("Tehsil", as_index=False)[["Area (ha)", "Rain"]].sum()
    assert "several areas" in sae.fails(*job(plots, tehsils))


def test_a_whole_area_is_not_taken_for_the_rows_that_are_kept(sae, job, plots, blocks):
    watered = plots.assign(Watered=["Yes", "No"] * 21)
    assert "report by group" in sae.fails(*job(watered, blocks, more=("--keep", "Watered=Yes")))


def test_a_table_of_a_wider_region_is_asked_about(sae, job, plots, blocks):
    few = plots[plots.index < 3]
    assert sae.csv(*job(few, blocks)).flag.iloc[-1] != "publish"
    assert "5 of the 8 areas have no sample" in sae.err
    sae(*job(few, blocks, more=("--all-areas",)))
    assert "Was the survey" not in sae.err


def test_the_report_names_the_covariates_that_mattered_and_an_area_beyond_them(
    sae, job, plots, blocks
):
    table = blocks.assign(Rain=[*blocks.Rain[:7], 140], Shoes=[3, 1, 2, 2, 3, 1, 1.5, 2])
    said = " ".join(sae(*job(plots, table, more=("--x", "Shoes"))).split())
    assert "mattered: “Rain” (higher with it). These added nothing clear: “Shoes”." in said
    assert "outside the range of the sampled areas: Haspur (Rain)" in said


def test_weights_alone_give_an_unsampled_area_a_mean_and_no_total(sae, job, plots, blocks):
    flags = job(plots.assign(w=50), blocks, more=("--weight", "w", "--times", "none"))
    found = sae.csv(*flags, "--report", "total", "--cluster", "none").set_index("domain")
    assert found.flag["Haspur"] == "caution"
    assert np.isnan(found.total["Haspur"])
    assert found.total["All"] == pytest.approx(found.total[BLOCKS].sum())
    assert found.N["All"] == pytest.approx(2100)


def test_a_joined_column_serves_a_list_as_a_copied_one_does(sae, write):
    villages = pd.read_csv(data_file(VILLAGES))
    facts = pd.DataFrame({"Circle": villages.Circle.unique()})
    facts = facts.assign(
        Rain=np.arange(len(facts)) % 7 + 0.5, Zone=["East", "West"] * 12 + ["East"]
    )
    flags = ("--y", "Wheat 2024-25", "--x", "Wheat 2023-24", "--x", "Rain", "--domain", "Circle")
    flags += ("--level", "Zone", "--estimator", "eblup-unit", "--replicates", 20)
    joined = sae.csv("compare", write(villages), "--areas", write(facts, "facts.csv"), *flags)
    copied = sae.csv("compare", write(villages.merge(facts, how="left")), *flags)
    pd.testing.assert_frame_equal(joined, copied)


def test_direct_estimates_take_their_covariates_and_further_areas_from_a_table(
    sae, write, plots, blocks
):
    direct = plots.groupby("Block")[YIELD].agg(direct="mean", variance="sem").reset_index()
    flags = ("--y", "direct", "--variance", "variance", "--domain", "Block", "--x", "Rain")
    flags += ("--estimator", "eblup-area", "--times", "Area (ha)")
    joined = sae.csv("estimate", write(direct), "--areas", write(blocks, "t.csv"), *flags)
    copied = sae.csv("estimate", write(direct.merge(blocks, how="right")), *flags)
    np.testing.assert_allclose(figures(joined), figures(copied))


def test_the_tables_are_saved_in_the_study(sae, tmp_path):
    before = sae.csv("estimate", *CUTS, "--cluster", "Village", "--save", tmp_path / "s.sae")
    pd.testing.assert_frame_equal(sae.csv("run", tmp_path / "s.sae"), before)
    truth = pd.read_csv(OFFICE_JOBS / "truth.csv").set_index("Block")
    found = before.query("estimator == 'auto'").set_index("domain")
    assert (found.lower < truth["yield"]).all()
    assert (truth["yield"] < found.upper).all()
    assert found.total.sum() == pytest.approx(5.17e6, rel=0.02)


def test_programs_name_the_tables_as_areas():
    frame = sae_engine.run(CUTS[0], areas=CUTS[1:]).to_frame().query("estimator == 'auto'")
    assert frame.extent.sum() == pytest.approx(154208.8)


def test_groups_taken_for_areas_are_asked_about(sae):
    survey = ("estimate", OFFICE_JOBS / "households.xlsx", "--y", "Poor", "--weight", "Multiplier")
    for flags in (("--domain", "Social group"), ("--domain", "Block", "--level", "Social group")):
        assert "publish" not in set(sae.csv(*survey, *flags, "--cluster", "Village").flag)
        assert '--domain "Block" --by "Social group"' in sae.err
        sae(*survey, *flags, "--by", "none")
        assert "cuts across" not in sae.err


def test_a_table_with_no_column_in_common_says_so(sae, job, plots, blocks):
    assert "No column of t0.csv" in sae.fails(
        *job(plots, blocks[["Rain"]].assign(Name=[*"abcdefgh"]))
    )


def test_a_list_its_sample_and_a_table_are_told_apart(write):
    rng = np.random.default_rng(2)
    frame = pd.DataFrame(
        {"Code": range(5001, 5161), "Block": BLOCKS * 20, "Last": rng.gamma(4, 50, 160)}
    )
    sample = frame[::3].assign(Now=lambda t: t.Last * rng.uniform(0.9, 1.2, len(t)))[
        ["Code", "Now"]
    ]
    rain = pd.DataFrame({"Block": BLOCKS, "Rain": rng.uniform(50, 90, 8)})
    project = open_together([write(rain, "a.csv"), write(sample, "b.csv"), write(frame, "c.csv")])
    assert [table.name for table in project.inputs.files] == ["c.csv", "b.csv", "a.csv"]
    assert (project.study.columns.y, project.study.columns.x) == ("Now", ("Last", "Rain"))
    assert check(project.study, project.inputs).problems == ()
