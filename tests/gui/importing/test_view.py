"""The import preview, driven as a user would drive it."""

import pytest
from PySide6.QtCore import Qt

from sae_engine.importing import ImportOptions, read_pasted, read_table
from sae_gui.importing import ImportView

NUMBERS = ["Area last", "Area now", "y"]


@pytest.fixture
def show(qtbot):
    """Shows a table, and reads it again on every change as the window does."""

    def show(table):
        view = ImportView()
        qtbot.addWidget(view)

        def reread(options):
            view.table = view.table.reread(options)
            view.set_table(view.table, NUMBERS)

        view.table = table
        view.options_changed.connect(reread)
        view.set_table(table, NUMBERS)
        view.resize(780, 540)
        view.show()
        return view

    return show


def cells(model, row):
    return [model.index(row, column).data() for column in range(model.columnCount())]


def pick(choice, words):
    choice.setCurrentText(words)
    choice.activated.emit(choice.currentIndex())


def test_shows_the_sheet_as_it_was_understood(show, office):
    view = show(read_table(office / "merged-and-totals.xlsx"))
    assert cells(view.model, 5) == ["", "000038", "Village 2", "Keru", "65731.5", "50668.2"]
    assert cells(view.model, 13)[:3] == ["Total", "", "Total Keru"]
    assert view.settings.header.placeholderText() == "3-4 (auto)"
    assert not view.settings.choices["separator"].isVisible()
    assert view.summary.text() == "40 units, 7 rows left out"
    assert cells(view.details.models["rows"], 1) == [
        "14",
        "Total Keru",
        "Left out: total or subtotal",
    ]
    assert view.minimumSizeHint().width() < 600


def test_rows_are_switched_from_the_keyboard(show, office, qtbot):
    view = show(read_table(office / "merged-and-totals.xlsx"))
    view.grid.setCurrentIndex(view.model.index(13, 0))
    qtbot.keyClick(view.grid, Qt.Key.Key_Space)
    assert (len(view.table), view.table.options.keep) == (41, (14,))
    qtbot.keyClick(view.grid, Qt.Key.Key_Space)
    assert len(view.table) == 40


def test_markers_and_bad_cells_are_settled(show, office):
    view = show(read_table(office / "nil-and-dash.csv"))
    details = view.details
    assert details.currentWidget() is details.markers
    assert [view.model.state(row, 5) for row in (4, 5)] == ["", "bad"]
    assert list(details.markers.choices) == ["Nil", "-"]
    pick(details.markers.choices["Nil"], "Zero")
    pick(details.markers.choices["-"], "Missing")
    assert view.model.state(18, 5) == "missing"
    assert details.currentWidget() is details.lists["bad"]
    assert cells(details.models["bad"], 0) == ["32", "Area now", "12O45.5"]
    details.lists["bad"].selectRow(0)
    assert (view.grid.currentIndex().row(), view.grid.currentIndex().column()) == (31, 5)
    view.leave_out.click()
    assert view.table.options == ImportOptions(
        leave_out=(32,), markers={"Nil": "zero", "-": "missing"}
    )
    assert view.table.numbers("Area now")[4] == 0


def test_settings_are_changed(show, qtbot):
    view = show(read_pasted("a;y\np;1,234\nq;5,678"))
    assert view.model.index(1, 2).data(Qt.ItemDataRole.ToolTipRole).count("Read as 1.234") == 1
    pick(view.settings.choices["decimal"], "Point")
    assert view.table.numbers("y").tolist() == [1234, 5678]
    for typed, header_rows in (("x", None), ("0", ())):
        view.settings.header.clear()
        qtbot.keyClicks(view.settings.header, typed)
        qtbot.keyClick(view.settings.header, Qt.Key.Key_Return)
        assert view.table.options.header_rows == header_rows
        assert view.settings.problem.isVisible() == (header_rows is None)
    pick(view.settings.choices["separator"], "Comma")
    assert view.table.text("Column B").tolist()[-1] == "678"


def test_another_sheet_starts_afresh(show, write_xlsx):
    def second(book):
        sheet = book.create_sheet("Rabi")
        sheet.append(["b", "y"])
        sheet.append(["r", 9])

    path = write_xlsx([["a", "y"], ["p", 1], ["q", 2]], finish=second)
    view = show(read_table(path, ImportOptions(leave_out=(3,))))
    pick(view.settings.choices["sheet"], "Rabi")
    assert view.table.options == ImportOptions(sheet="Rabi")
    assert cells(view.model, 1) == ["", "r", "9"]


def test_a_column_is_filled_down(show):
    view = show(read_pasted("Circle,Village,y\nKeru,Ara,1\n,Bor,2\nLuni,Cas,3"))
    view.grid.setCurrentIndex(view.model.index(2, 1))
    view.fill_down.click()
    assert cells(view.model, 2) == ["", "Keru", "Bor", "2"]
    assert view.fill_down.isChecked()


def test_a_grid_and_its_blanks(show):
    view = show(read_pasted("0,0,5\n1,,0\n0,7,0"))
    assert "looks like a grid" in view.details.notes.toPlainText()
    pick(view.settings.choices["grid"], "Grid of counts")
    assert view.model.state(1, 2) == "missing"
    pick(view.details.markers.choices[""], "Zero")
    assert view.table.numbers("count").tolist() == [0, 0, 5, 1, 0, 0, 0, 7, 0]


def test_tooltips_are_not_markup(show):
    view = show(read_pasted("a,y\n<b>p</b>,1"))
    assert "&lt;b&gt;p" in view.model.index(1, 1).data(Qt.ItemDataRole.ToolTipRole)
