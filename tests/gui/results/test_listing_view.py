"""Tables sort, filter and copy."""

import numpy as np
import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtWidgets import QTableView

from sae_engine.core.report import Column, Listing
from sae_gui.results import ListingView

Role = Qt.ItemDataRole


@pytest.fixture
def view(shown, make_listing, qapp):
    view = shown(ListingView())
    names = ["Block 10", "block 2", "=Ajmer", "007"]
    view.set_listing(make_listing(name=names, y=[1234.5678, np.nan, 0.1 + 0.2, 99]))
    yield view
    qapp.clipboard().clear()


def texts(view, column=0):
    return [view.model.index(row, column).data() for row in range(view.model.rowCount())]


def test_header_clicks_sort_with_no_value_last(view, qtbot):
    header = view.table.header
    place = QPoint(header.sectionViewportPosition(1) + 20, 10)
    orders = []
    for _ in range(3):
        qtbot.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
        orders.append(texts(view, 1))
    assert orders[0] == ["0.30", "99.00", "1,234.57", "–"]
    assert orders[1] == ["1,234.57", "99.00", "0.30", "–"]
    assert orders[2] == ["1,234.57", "–", "0.30", "99.00"]


def test_enter_sorts_names_naturally(view, qtbot):
    qtbot.keyClick(view.table, Qt.Key.Key_Return)
    assert texts(view).index("block 2") < texts(view).index("Block 10")


@pytest.mark.parametrize(
    ("column", "typed", "names"),
    [
        (0, "BLOCK", ["Block 10", "block 2"]),
        (0, "block, 10", ["Block 10"]),
        (0, "(", []),
        (2, "> 1,000", ["Block 10"]),
        (2, ">0.2 <= 99", ["=Ajmer", "007"]),
        (2, "0.30", ["=Ajmer"]),
    ],
)
def test_filters(view, qtbot, column, typed, names):
    view.filter_column.setCurrentIndex(column)
    qtbot.keyClicks(view.filter, typed)
    assert texts(view) == names
    assert view.count.text() == f"{len(names)} of 4 rows"


@pytest.mark.parametrize("typed", ["many", ">", "1,5", "1.2.3"])
def test_a_filter_that_is_not_understood_says_so(view, typed):
    view.filter_column.setCurrentIndex(2)
    view.filter.setText(typed)
    assert len(texts(view)) == 4
    assert "Type a number" in view.count.text()


def test_copying_gives_exact_numbers_and_no_formula(view, qtbot, qapp):
    qtbot.mouseClick(view.copy_button, Qt.MouseButton.LeftButton)
    copied = qapp.clipboard().text().replace(QLocale.system().decimalPoint(), ".")
    assert copied == (
        "Name\tY\nBlock 10\t1234.5678\nblock 2\t\n'=Ajmer\t0.30000000000000004\n007\t99.0\n"
    )
    assert '@">007</td><td>99' in qapp.clipboard().mimeData().html()
    view.sort_by(1)
    view.table.setCurrentIndex(view.model.index(1, 0))
    qtbot.keyClick(view.table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert qapp.clipboard().text() == "007\n"


def test_help_is_not_markup_and_tones_follow_the_palette(view, report, dark_palette, qtbot):
    view.set_listing(report.records)
    assert "&lt;b&gt;mean" in view.model.headerData(3, Qt.Orientation.Horizontal, Role.ToolTipRole)
    assert view.model.index(0, 3).data(Role.BackgroundRole).lightness() > 200
    view.setPalette(dark_palette)
    qtbot.waitUntil(lambda: view.model.index(0, 3).data(Role.BackgroundRole).lightness() < 100)


def test_names_stay_in_view_in_a_wide_table(view, make_listing, qtbot):
    columns = {f"a rather long title {at}": np.arange(300) * 1e4 for at in range(30)}
    view.set_listing(make_listing(name=["Ajmer"] * 300, **columns))
    assert view.table.header.height() > 2 * view.fontMetrics().height()
    qtbot.waitUntil(lambda: view.table.verticalScrollBar().maximum() > 0)
    view.table.setCurrentIndex(view.model.index(299, 30))
    frozen = view.table.findChild(QTableView)
    assert frozen.isVisible()
    assert (frozen.columnAt(5), frozen.rowAt(5)) == (0, view.table.rowAt(5))
    view.table.setCurrentIndex(view.model.index(299, 2))
    assert view.table.columnViewportPosition(2) >= frozen.width()


def test_dragging_from_a_frozen_name_selects_across(view, make_listing, qtbot):
    view.set_listing(make_listing(name=["Ajmer"] * 9, **{f"y{at}": [1e9] * 9 for at in range(30)}))
    qtbot.waitUntil(lambda: view.table.horizontalScrollBar().maximum() > 500)
    view.table.horizontalScrollBar().setValue(500)
    names, end = view.table.findChild(QTableView).viewport(), QPoint(400, 60)
    qtbot.mousePress(names, Qt.MouseButton.LeftButton, pos=QPoint(10, 10))
    qtbot.mouseMove(names, end)
    qtbot.mouseRelease(names, Qt.MouseButton.LeftButton, pos=end)
    rows, columns = view.table.selected()
    assert rows.tolist() == list(range(view.table.rowAt(end.y()) + 1))
    assert columns.tolist() == list(range(view.table.columnAt(end.x()) + 1))


def test_half_a_million_rows_are_formatted_only_where_seen(shown):
    asked = set()

    class Watched(np.ndarray):
        def __getitem__(self, place):
            if isinstance(place, np.integer):
                asked.add(place)
            return super().__getitem__(place)

    large = shown(ListingView())
    values = np.arange(500_000.0).view(Watched)
    large.set_listing(Listing("Large", (Column("y", "Y", values),)))
    large.sort_by(0)
    large.sort_by(0)
    large.table.selectAll()
    large.grab()
    assert large.model.index(0, 0).data() == "499,999"
    assert 1 < len(asked) < 100
