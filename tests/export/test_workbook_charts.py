"""Native charts hold the report's numbers, in XML that Excel accepts."""

from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from sae_engine.core.report import Report, Section
from sae_engine.export.workbook import write_workbook

CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
AXIS = (
    "axId! scaling! delete! axPos! majorGridlines title numFmt majorTickMark minorTickMark "
    "tickLblPos spPr txPr crossAx! crosses "
)
CHILDREN = {  # In the order of ECMA-376, part 1, section 21.2. "!" marks those that we must write.
    "chartSpace": "roundedCorners chart! spPr",
    "chart": "title! autoTitleDeleted plotArea! legend plotVisOnly dispBlanksAs",
    "title": "tx! overlay!",
    "barChart": "barDir! grouping varyColors! ser gapWidth overlap axId!",
    "lineChart": "grouping! varyColors! ser marker axId!",
    "scatterChart": "scatterStyle! varyColors! ser axId!",
    "ser": "idx! order! tx spPr invertIfNegative marker dPt dLbls trendline errBars cat val "
    "xVal yVal smooth",
    "dPt": "idx! invertIfNegative spPr",
    "dLbls": "txPr dLblPos showLegendKey! showVal! showCatName! showSerName! showPercent! "
    "showBubbleSize!",
    "trendline": "spPr trendlineType! forward backward dispRSqr dispEq",
    "errBars": "errDir errBarType! errValType! noEndCap plus minus spPr",
    "marker": "symbol size spPr",
    "scaling": "logBase orientation max min",
    "catAx": AXIS + "lblOffset tickLblSkip",
    "valAx": AXIS + "crossBetween! majorUnit",
    "legend": "legendPos legendEntry overlay! txPr",
}


def check_chart_xml(path):
    with ZipFile(path) as archive:
        parts = [archive.read(name) for name in archive.namelist() if "charts/chart" in name]
    for root in map(ElementTree.fromstring, parts):
        for element in (each for each in root.iter() if each.tag.startswith(CHART)):
            assert set(element.attrib) <= {"val", "formatCode", "sourceLinked", "idx"}
            assert element.get("val") not in ("nan", "inf", "-inf")
            if rule := CHILDREN.get(element.tag.removeprefix(CHART)):
                found = [child.tag.removeprefix(CHART) for child in element]
                assert found == sorted(found, key=rule.replace("!", "").split().index)
                assert {name[:-1] for name in rule.split() if "!" in name} <= set(found)
        for kind in ("num", "str"):
            assert all(
                ref.find(f"{CHART}{kind}Cache") is not None
                for ref in root.iter(f"{CHART}{kind}Ref")
            )
        places = [series.find(CHART + "idx").get("val") for series in root.iter(CHART + "ser")]
        assert len(set(places)) == len(places)
    return len(parts)


@pytest.fixture
def path(report, tmp_path):
    write_workbook(report, tmp_path / "report.xlsx")
    return tmp_path / "report.xlsx"


def test_chart_xml_follows_the_schema(path):
    assert check_chart_xml(path) == 6


def test_awkward_charts_are_written_too(awkward_charts, tmp_path):
    path = tmp_path / "awkward.xlsx"
    write_workbook(Report("Title", (Section("Plots", charts=awkward_charts),), None), path)
    assert check_chart_xml(path) == sum(hasattr(chart, "series") for chart in awkward_charts)


def test_charts_point_at_the_reports_numbers(report, path):
    book = openpyxl.load_workbook(path)

    def cells(reference):
        name, place = reference.f.split("!")
        return [cell.value for (cell,) in book[name.strip("'")][place.replace("$", "")]]

    natives, charts = book["Plots"]._charts, report.sections[1].charts
    for native, chart in zip(natives, charts[:5], strict=True):
        for drawn, series in zip(native.series, chart.series, strict=False):
            values = np.array(cells((drawn.val or drawn.yVal).numRef), dtype=float)
            assert values[~np.isnan(values)].tolist() == series.y[~np.isnan(series.y)].tolist()
            assert drawn.tx.v == series.name
    drawn, series = natives[2].series[1], charts[2].series[1]
    assert cells(drawn.cat.strRef)[2::4] == list(charts[2].categories)
    assert cells(natives[2].series[0].val.numRef)[2::4] == [None] * 8
    np.testing.assert_allclose(series.y + cells(drawn.errBars.plus.numRef)[2::4], series.upper)
    np.testing.assert_allclose(series.y - cells(drawn.errBars.minus.numRef)[2::4], series.lower)
    assert natives[2].y_axis.scaling.max >= series.upper.max()
    assert natives[1].y_axis.scaling.logBase == 10


def test_no_page_break_cuts_a_chart(path):
    sheet = openpyxl.load_workbook(path)["Plots"]
    breaks = [each.id for each in sheet.row_breaks.brk]
    assert breaks
    for chart in sheet._charts:
        assert not any(chart.anchor._from.row < row < chart.anchor.to.row for row in breaks)


def test_a_chart_carries_the_values_of_its_cells(path):
    book, checked = openpyxl.load_workbook(path), 0
    with ZipFile(path) as archive:
        roots = [
            ElementTree.fromstring(archive.read(name))
            for name in archive.namelist()
            if "charts/chart" in name
        ]
    for reference in (each for root in roots for each in root.iter(CHART + "numRef")):
        cells = book["Chart data"][reference.find(CHART + "f").text.split("!")[1].replace("$", "")]
        held = {place: cell.value for place, (cell,) in enumerate(cells) if cell.value is not None}
        cached = {
            int(point.get("idx")): float(point[0].text) for point in reference.iter(CHART + "pt")
        }
        assert cached == pytest.approx(held)
        checked += len(held)
    assert checked > 10
