"""A survey carried from season to season on one census."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from sae_engine.core.population import Partition, population_of
from sae_engine.core.study import DesignChoice
from sae_engine.designs.registry import build_design
from sae_engine.designs.rotation import chances_of, numbers_behind, rotated
from sae_engine.export.field_sheet import read_hidden
from sae_engine.jobs.preparation import Preparation
from sae_engine.storage import load_project
from sae_engine.workflow import check, open_file, pages_of
from tests.helpers import OFFICE_JOBS, edited_sheet, published, read_excel

FIRST, SECOND = OFFICE_JOBS / "returned-2024-25.xlsx", OFFICE_JOBS / "returned-2025-26.xlsx"
NEWER, WHEAT = OFFICE_JOBS / "list-updated.xlsx", "Wheat area 2025-26 (ha)"
YEARS = [f"Rice {year}" for year in range(2020, 2024)]


@pytest.mark.parametrize("name", ["pps", "srswor", "take-all"])
def test_a_rotating_draw_keeps_each_units_chance_in_every_season(name):
    rng, runs = np.random.default_rng(5), 1500
    x = rng.lognormal(3, 0.9, 90)
    population = population_of(np.array([x, x]), Partition(("A", "B"), np.arange(90) % 2))
    design = build_design(DesignChoice(name), population, 24)
    chosen = np.zeros((runs, 5, 90), bool)
    for run in chosen:
        run[0, design.layout.order[design.draw(rng, 1)[0]]] = True
        numbers = numbers_behind(design, run[0], rng)
        for season in run[1:]:
            positions, numbers = rotated(design, numbers, 0.5, rng)
            season[design.layout.order[positions]] = True
    chances = chances_of(design)
    assert (chosen.sum(axis=2) == 24).all()
    assert (
        abs(chosen.mean(axis=0) - chances) <= 4.5 * np.sqrt(chances * (1 - chances) / runs) + 0.01
    ).all()
    assert 0.45 < (chosen[:, 1:] & chosen[:, :-1]).sum() / chosen[:, 1:].sum() < 0.75


@pytest.fixture
def panel():
    """Rice in 240 villages: it rises by a fifth in North in the last year, and stays elsewhere."""
    rng = np.random.default_rng(8)
    table = pd.DataFrame({"Code": range(7001, 7241), "Block": np.repeat([*"ABCDEFGH"], 30)})
    table["Tehsil"] = np.repeat(["North", "South"], 120)
    rice = rng.gamma(3, 40, 240)
    for year in YEARS:
        table[year] = rice.round(1)
        rice = rice * rng.lognormal(0, 0.08, 240)
    table[YEARS[-1]] *= np.where(table.Tehsil == "North", 1.2, 1)
    return table


@pytest.fixture
def register(panel):
    """Each season sees 8 villages of a block, of which 4 stay."""
    blank = {y: panel[y].where((panel.index - 4 * t) % 30 < 8) for t, y in enumerate(YEARS[1:])}
    return panel.assign(**blank)


def estimate_flags(*more):
    earlier = [flag for year in YEARS[1:-1] for flag in ("--earlier", year)]
    return "--y", YEARS[-1], "--x", YEARS[0], "--domain", "Block", "--id", "Code", *earlier, *more


def test_change_has_its_own_interval_and_the_table_adds_up(sae, write, register, panel):
    levels = ("--level", "Tehsil", "--level", "all", "--estimator", "auto")
    found = published(sae.csv("estimate", write(register), *estimate_flags(*levels)))
    np.testing.assert_allclose(found.previous + found.change, found.estimate)
    blocks = found.loc[[*"ABCDEFGH"]]
    assert found.change["All"] == pytest.approx(blocks.change.mean())
    assert found.previous["North"] == pytest.approx(blocks.previous[:4].mean())
    true = (panel[YEARS[-1]] - panel[YEARS[-2]]).groupby(panel.Block).mean()
    assert ((blocks.change_lower < true) & (true < blocks.change_upper)).sum() >= 7
    assert found.change_claim.fillna("")[["North", "South"]].tolist() == ["rise", ""]
    assert blocks.change_claim[4:].isna().all()
    assert set(found.season) == {2023}


def test_the_list_is_carried_as_the_method_says(sae, write, register):
    path, first = write(register), YEARS[1]
    flags = ("--x", YEARS[0], "--domain", "Block", "--estimator", "auto")
    totals = published(sae.csv("estimate", path, "--y", first, *flags)).total
    x, y = register[YEARS[0]], register[first]
    by_block = register.assign(rest=x.where(y.isna())).groupby("Block")
    growth = ((totals - by_block[first].sum()) / by_block.rest.sum())[register.Block].to_numpy()
    leaves = y.notna() & register[YEARS[2]].isna()
    by_hand = x.where(~leaves, 0.4 * x + 0.6 * y / growth) * growth ** (leaves.sum() / y.count())
    carried = sae.csv("estimate", path, "--y", YEARS[2], *flags, "--earlier", first)
    path = write(register.assign(**{YEARS[0]: by_hand}), "by-hand.csv")
    plain = sae.csv("estimate", path, "--y", YEARS[2], *flags)
    np.testing.assert_allclose(carried[["estimate", "mse"]], plain[["estimate", "mse"]])


def test_with_few_units_in_both_seasons_the_change_is_that_of_the_levels(sae, write, panel):
    apart = {y: panel[y].where(panel.index % 4 == t) for t, y in enumerate(YEARS[1:3])}
    path, flags = (
        write(panel.assign(**apart)),
        ("--x", YEARS[0], "--domain", "Block", "--estimator", "auto"),
    )
    before = sae.csv("estimate", path, "--y", YEARS[1], *flags)
    now = sae.csv("estimate", path, "--y", YEARS[2], "--earlier", YEARS[1], *flags)
    np.testing.assert_allclose(now.previous, before.estimate)
    ratio = (now.change_upper - now.change) / np.sqrt(now.mse + before.mse)
    np.testing.assert_allclose(ratio, 2.3646, rtol=1e-4)  # Student's t on 7


def test_a_register_is_recognised_and_read_back(write, register):
    project = open_file(write(register))
    study = project.study
    assert (study.job, study.columns.y, study.columns.x) == ("estimate", YEARS[3], (YEARS[0],))
    said = " ".join(each.text for each in check(study, project.inputs).read_back)
    assert "up to date: Rice 2021 (64) and Rice 2022 (64)." in said


def test_an_old_census_is_called_by_its_year(sae, write, register, tmp_path):
    flags = ("--y", YEARS[3], "--x", YEARS[0], "--domain", "Block", "--save", tmp_path / "s.sae")
    sae("estimate", write(register), *flags)
    said = " ".join(
        getattr(part, "text", "") for part in pages_of(load_project(tmp_path / "s.sae")).parts
    )
    assert "since 2020" in said
    assert "last season" not in (said + sae.out).lower()


@pytest.mark.parametrize(
    ("share", "least", "most"), [("0", 64, 64), ("50%", 24, 42), ("100%", 0, 8)]
)
def test_a_share_of_the_sample_is_replaced(sae, write, register, tmp_path, share, least, most):
    sae("estimate", write(register), *estimate_flags("--save", tmp_path / "s.sae"))
    drawn = sae.csv("next", tmp_path / "s.sae", "--replace", share)
    assert len(drawn) == 64
    assert least <= drawn.Code.isin(register.Code[register[YEARS[-1]].notna()]).sum() <= most


@pytest.fixture
def first(sae, tmp_path):
    sae("estimate", FIRST, "--estimator", "auto", "--save", tmp_path / "first.sae")
    return tmp_path / "first.sae"


@pytest.fixture
def begun(sae, first, tmp_path):
    """The study and the sheet of the second season."""
    study, sheet = tmp_path / "second.sae", tmp_path / "sheet.xlsx"
    sae("next", first, "--list", NEWER, "--out", sheet, "--save", study)
    return study, sheet


def filled(sheet, target, change=lambda row: None):
    """With a tenth more than the census everywhere."""
    census = read_excel(NEWER, header=2).set_index("LGD Code").iloc[:, -1].fillna(50)

    def fill(row):
        code = int(row["LGD Code"].value)
        row[WHEAT].value = round(census[code] * (1.05 + code % 11 / 100), 1)
        change(row)

    return edited_sheet(sheet, target, fill)


def test_a_study_that_names_only_its_sample_asks_for_the_list(sae, first):
    assert "(--list)" in sae.fails("next", first)


def test_the_next_sheet_shows_the_lists_differences_and_no_earlier_value(sae, begun):
    assert "3 new. The boundaries of Sadar and Dhanaura (new) have changed." in " ".join(
        sae.out.split()
    )
    hidden = read_hidden(begun[1])
    assert [n for n in hidden.inputs.table.columns if "Wheat" in n] == ["Wheat area 2023-24 (ha)"]
    assert (hidden.inputs.past, len(hidden.inputs.table)) == ((), 821)
    census = hidden.inputs.table.numbers("Wheat area 2023-24 (ha)")
    assert np.nansum(census) == pytest.approx(158374, abs=0.5)
    assert np.isnan(census).sum() == 3


def test_one_file_holds_every_season(sae, begun, tmp_path):
    study, sheet = begun
    found = published(
        sae.csv(
            "estimate",
            study,
            filled(sheet, tmp_path / "back.xlsx"),
            "--save",
            tmp_path / "both.sae",
        )
    )
    assert found.N.sum() == 821
    sae("next", tmp_path / "both.sae", "--save", tmp_path / "third.sae")
    third = load_project(tmp_path / "third.sae")
    assert third.study.columns.y == "Wheat area 2026-27 (ha)"
    assert [past.returns[0].name for past in third.inputs.past] == [FIRST.name, "back.xlsx"]
    np.testing.assert_allclose(third.inputs.past[1].published[0].levels[0].estimate, found.total)
    assert len(Preparation(third.study, third.inputs).targets[0].earlier) == 2


def test_a_sheet_of_another_season_is_refused_as_that(sae, begun):
    assert "is the sheet for “Wheat area 2024-25 (ha)”" in sae.fails("estimate", begun[0], FIRST)


def test_a_substitute_is_used_with_its_own_x(sae, begun, tmp_path):
    study, sheet = begun
    codes = read_excel(sheet)["LGD Code"].tolist()
    old, new = codes[0], next(code for code in range(115000, 115200, 3) if code not in codes)
    back = filled(sheet, tmp_path / "back.xlsx")

    def written(column):
        def change(row):
            if int(row["LGD Code"].value) == old:
                row[column].value = str(new)

        return edited_sheet(back, tmp_path / "changed.xlsx", change)

    by_flag = sae.csv("estimate", study, back, "--substitute", f"{old}={new}")
    assert "Substitutes, each used with its own x" in sae.err
    for column in ("Code of any substitute", "LGD Code"):
        pd.testing.assert_frame_equal(sae.csv("estimate", study, written(column)), by_flag)
    plain = sae.csv("estimate", study, back)
    assert (by_flag.n == plain.n).all()
    assert by_flag.estimate[0] != plain.estimate[0]
    assert "in the sample already" in sae.fails(
        "estimate", study, back, "--substitute", f"{old}={codes[1]}"
    )


def test_a_substitute_needs_the_list_and_a_changed_name_is_asked_about(sae):
    assert "perhaps" not in sae.fails("estimate", SECOND)
    found = published(sae.csv("estimate", SECOND, "--list", NEWER))
    assert "“Mankhera Khurd”, but the list calls it “Nandpur”" in sae.err
    assert (found.flag != "publish").sum() == 1


def test_a_later_sheet_of_the_offices_own_draw_goes_on_from_the_study(sae, first):
    found = published(sae.csv("estimate", first, SECOND, "--list", NEWER))
    truth = pd.read_csv(OFFICE_JOBS / "truth.csv").set_index("Block")
    rose = truth.wheat_2025_26 > truth.wheat_2024_25
    assert not (rose & (found.change_claim == "fall")).any()
    assert found.change_claim["Islamnagar"] == "fall"
    assert (found.previous * found.N).sum() == pytest.approx(truth.wheat_2024_25.sum(), rel=0.015)


def test_units_that_are_gone_moved_or_renamed_are_shown(sae, write, register, tmp_path):
    register.insert(
        1, "Village", [f"{a}{b}pur" for a in "ABCDEFGHIJKLMNOP" for b in "abcdefghijklmno"]
    )
    sae("estimate", write(register), *estimate_flags("--save", tmp_path / "s.sae"))
    newer = register[["Code", "Village", "Block", "Tehsil", YEARS[0]]].drop(index=5)
    newer.loc[40, "Block"], newer.loc[70, "Village"] = "C", "Navagram"
    sae(
        "next",
        tmp_path / "s.sae",
        "--list",
        write(newer, "newer.csv"),
        "--save",
        tmp_path / "n.sae",
    )
    changes = load_project(tmp_path / "n.sae").study.list_changes
    assert (changes.new, changes.gone) == ((), ("Afpur (A)",))
    assert (changes.moved, changes.renamed) == ((("Ckpur", "B", "C"),), (("Ekpur", "Navagram"),))


def test_a_new_census_takes_the_place_of_x_and_of_the_samples_before_it(
    sae, write, register, panel, tmp_path
):
    sae("estimate", write(register), *estimate_flags("--save", tmp_path / "s.sae"))
    newer = write(panel[["Code", "Block", YEARS[2]]], "census.csv")
    sae("next", tmp_path / "s.sae", "--list", newer, "--save", tmp_path / "n.sae")
    study = load_project(tmp_path / "n.sae").study
    assert (study.columns.x, study.variables.earlier) == ((YEARS[2],), (("Rice 2024", YEARS[3]),))


def test_a_unit_with_no_x_is_drawn_and_counted_when_it_is_said_to_be_new(sae, write, register):
    register.loc[[3, 33], YEARS[0]] = np.nan
    flags = ("estimate", write(register), "--y", YEARS[1], "--x", YEARS[0], "--domain", "Block")
    assert "--new-units" in sae.fails(*flags)
    assert published(sae.csv(*flags, "--new-units")).N.sum() == 240


def test_a_new_unit_adds_its_blocks_spread_to_that_blocks_error(sae, write, register):
    unseen = register.index[register[YEARS[1]].isna() & (register.Block == "A")][0]
    others = register[YEARS[0]][:30].drop(unseen)
    flags = ("--y", YEARS[1], "--x", YEARS[0], "--domain", "Block", "--new-units")
    found = []
    for x in (others.mean(), np.nan):
        register.loc[unseen, YEARS[0]] = x
        found.append(published(sae.csv("estimate", write(register), *flags)))
    known, new = (each.iloc[:8] for each in found)
    added = others.var(ddof=0) / others.sum() ** 2 * (29 / 30) ** 2 * (1 - 8 / 30)
    assert [*new.estimate] == pytest.approx([*known.estimate])
    assert [*new.mse - known.mse] == pytest.approx([added * new.estimate.iloc[0] ** 2] + [0] * 7)


def test_the_copy_for_publication_has_the_series_as_it_was_published(sae, first, tmp_path):
    was = load_project(first).outcome.report.findings[0].whole.estimate[0]
    sae(
        "estimate",
        first,
        SECOND,
        "--list",
        NEWER,
        "--out",
        tmp_path / "out.xlsx",
        "--for-publication",
    )
    rows = [
        row
        for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Change"].values
        if row[0] == "All"
    ]
    assert rows[0][1:3] == (158400, round(was, -2))
