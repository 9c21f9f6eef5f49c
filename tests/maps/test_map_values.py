"""What each job's maps hold, and which area gets which domain's value."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sae_engine.core.maps import AreaMap
from sae_engine.core.population import Partition, population_of
from sae_engine.core.study import Columns, Domains, Study
from sae_engine.export.field_sheet import read_hidden
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.matching import handed_on, matched
from sae_engine.importing import read_table
from sae_engine.importing.boundaries import read_boundaries
from sae_engine.importing.polygons import polygons_of
from sae_engine.reporting.map_ground import ground_of
from sae_engine.workflow import remapped, run_study, with_borrowing, with_boundaries
from tests.helpers import report_of

FLAGS = ("--y", "now", "--domain", "Circle", "--estimator", "direct-mean")


def maps_of(report):
    return [c for section in report.sections for c in section.charts if isinstance(c, AreaMap)]


def by_name(chart, field="values"):
    return dict(zip(chart.names, getattr(chart, field).tolist(), strict=True))


def ground(path, *names, **changes):
    domains = Partition(names, np.arange(len(names)))
    known = population_of(np.zeros((1, len(names))), domains).known
    return ground_of(Study(boundaries=read_boundaries(path), domains=Domains(**changes)), known, {})


def test_estimates_errors_and_flags(sae, tmp_path, write, returns, circles):
    report = report_of(sae, tmp_path, "estimate", write(returns), *FLAGS, "--boundaries", circles)
    means, errors, flags = maps_of(report)
    sample = returns.groupby("Circle").now
    assert means.value_label == "Mean per unit"
    for name in ("Keru", "Luni", "Osian", "Bap"):
        assert by_name(means)[name] == pytest.approx(sample.mean()[name])
        cv = sample.sem()[name] * np.sqrt(0.5) / sample.mean()[name]
        assert by_name(errors)[name] == pytest.approx(100 * cv)
    assert [by_name(flags)[name] for name in ("Keru", "Bap")] == [0, 2]
    assert [name for name, yes in by_name(means, "withheld").items() if yes] == ["Bap", "Solo"]
    assert [name for name, yes in by_name(means, "unmatched").items() if yes] == ["Spare"]
    assert means.outline_label == "Tehsil"
    assert shapely.area(polygons_of(means.outlines)) == pytest.approx([3, 2], rel=0.01)


def test_a_share_is_mapped_as_a_share(sae, tmp_path, write, returns, circles):
    returns["now"] = (returns["last"] > 300) + 0 * returns.now
    report = report_of(sae, tmp_path, "estimate", write(returns), *FLAGS, "--boundaries", circles)
    chart, keru = maps_of(report)[0], returns.query("Circle == 'Keru'")
    assert (chart.kind, by_name(chart)["Keru"]) == ("share", pytest.approx(keru.now.mean()))


def test_a_published_map_knows_nothing_of_undisclosed_figures(
    sae, tmp_path, write, returns, circles
):
    def drawings(frame):
        out = tmp_path / "public.xlsx"
        flags = (*FLAGS, "--boundaries", circles, "--out", out, "--for-publication")
        report = report_of(sae, tmp_path, "estimate", write(frame), *flags)
        for chart in maps_of(report.for_publication())[:2]:
            assert np.isnan([by_name(chart)[name] for name in ("Bap", "Solo")]).all()
        with zipfile.ZipFile(out) as book:
            return [book.read(name) for name in book.namelist() if "drawings/sheet" in name]

    secret, first = returns.Circle.isin(["Bap", "Solo"]), drawings(returns)
    assert len(first) >= 3
    assert any(b">Withheld<" in drawing for drawing in first)
    assert drawings(returns.assign(now=np.where(secret, returns.now / 77, returns.now))) == first


@pytest.fixture
def frame(write, villages):
    study = Study(
        columns=Columns("now", ("last",), "Circle", id="code"),
        estimators=("direct-mean", "direct-ratio"),
        sizes=("40",),
        replicates=50,
    )
    return study, Inputs(read_table(write(villages)))


def test_boundaries_for_maps_change_no_number_and_need_no_new_simulation(frame, circles):
    study, inputs = frame
    before, mapped = run_study(study, inputs), with_boundaries(study, read_boundaries(circles))
    after = run_study(mapped, inputs, previous=remapped(before, mapped))
    assert maps_of(before.report) == []
    assert after.working[0].cases[0].totals is before.working[0].cases[0].totals
    records = run_study(mapped, inputs).report.records
    assert np.array_equal(records["srse"], before.report.records["srse"], equal_nan=True)
    best = records.rows(records["estimator"] == after.report.handover.estimator)
    shown = by_name(maps_of(after.report)[0])
    assert [shown[name] for name in best["domain"]] == pytest.approx(best["srse"], nan_ok=True)
    assert remapped(before, with_borrowing(mapped, True)) is None
    assert with_borrowing(with_borrowing(mapped, True), False) == mapped


def test_the_sample_by_domain(frame, circles):
    study, inputs = frame
    report = run_study(
        replace(study, job="draw", boundaries=read_boundaries(circles)), inputs
    ).report
    form = next(section for section in report.sections if section.sheet == "form").tables[0]
    listed = next(column.values for column in form.columns if column.title == "Circle").tolist()
    shares, names = by_name(maps_of(report)[0]), [*inputs.table.text("Circle")]
    assert np.isnan(shares.pop("Spare"))
    assert shares == {name: listed.count(name) / names.count(name) for name in shares}


def test_merged_domains_become_one_shape(circles):
    renamed = (("Keru", "Both"), ("Luni", "Both"))
    found = ground(circles, "Bap", "Both", "Lost", "Osian", renamed=renamed)
    areas = dict(zip(found.names, shapely.area(polygons_of(found.shapes)).round(2), strict=True))
    assert areas == {"Both": 2, "Osian": 1, "Bap": 1, "Solo": 1, "Spare": 1}
    assert found.missing == ("Lost",)


def test_namesakes_are_told_apart_or_left_off(boundaries):
    areas = [("Rampur", "Luni"), ("Keru", "Luni"), ("Rampur", "Bap")]
    names = "Keru", "Rampur (Bap)", "Rampur (Luni)"
    told = boundaries(({"n": n, "t": t, "secret": 7}, (x, 0)) for x, (n, t) in enumerate(areas))
    assert ground(told, *names).names == ("Rampur (Luni)", "Keru", "Rampur (Bap)")
    carried = handed_on(
        Study(boundaries=read_boundaries(told)), names, Study("estimate")
    ).boundaries
    assert carried.fields == ("n",)
    assert matched(carried, names).domain.tolist() == [2, 0, 1]
    untold = boundaries(({"n": n}, (x, 0)) for x, (n, _) in enumerate(areas))
    assert ground(untold, *names).missing == names[1:]
    assert ground(untold, "Elsewhere") is None


def test_a_file_of_a_wider_region_is_cut_to_the_domains(boundaries):
    names = {(0, 0): "Keru", (1, 0): "Rampur", (1, 1): "Bap", (5, 5): "Rampur"}
    places = [(x, y) for x in range(6) for y in range(6)]
    path = boundaries(({"name": names.get(place, str(place))}, place) for place in places)
    found = ground(path, "Bap", "Keru", "Rampur")
    assert shapely.total_bounds(polygons_of(found.shapes)) == pytest.approx([0, 0, 2, 2], abs=0.01)
    assert {"Bap", "Keru", "Rampur"} <= set(found.names)


def test_the_field_sheet_carries_the_boundaries(sae, tmp_path, write, villages, boundaries):
    villages["Tehsil"] = np.where(villages.Circle.isin(["Keru", "Luni"]), "N", "S")
    areas = [("Rampur", "N"), ("Luni", "N"), ("Rampur", "S"), ("Bap", "S"), ("Solo", "S")]
    path = boundaries(({"n": n, "t": t}, (x, 0)) for x, (n, t) in enumerate(areas))
    frame = villages.replace({"Circle": {"Keru": "Rampur", "Osian": "Rampur"}})
    sheet, file = tmp_path / "sheet.xlsx", write(frame.drop(columns="now"))
    flags = ("--domain", "Circle", "--level", "Tehsil", "--rename", "Solo=Bap", "--id", "code")
    sae("draw", file, "--y", "now", *flags, "--n", 40, "--boundaries", path, "--out", sheet)
    assert read_hidden(sheet).study.adjacency is None
    codes = read_table(sheet).text("code").astype(int)
    returns = write(frame.loc[frame.code.isin(codes), ["code", "now"]], "returns.csv")
    chart = maps_of(report_of(sae, tmp_path, "estimate", sheet, "--sample", returns))[0]
    assert (chart.names, chart.missing) == (("Rampur (N)", "Luni", "Rampur (S)", "Bap"), ())
