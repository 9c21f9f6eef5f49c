"""Census, survey and boundary files, opened and set right in the window."""

from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

from sae_gui.importing import ImportView
from sae_gui.panels.domains.row_filter import RowFilterDialog
from tests.importing import made

FILES = Path(__file__).parents[1] / "survey-files"


def preview(user):
    return user.step("population").findChild(ImportView)


def table(user):
    return user.document.inputs.table


def drop(user, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    action, button = Qt.DropAction.CopyAction, Qt.MouseButton.LeftButton
    user.window.dropEvent(
        QDropEvent(QPointF(), action, data, button, Qt.KeyboardModifier.NoModifier)
    )
    user.wait()


@pytest.fixture
def saved(tmp_path):
    def save(name, data):
        (tmp_path / name).write_bytes(data)
        return tmp_path / name

    return save


def test_a_crop_group_is_kept_and_let_go(user):
    def filter_rows(change):
        dialog = RowFilterDialog(user.window, user.document)
        dialog.open()
        for column, value in {"Crop": "Total Food Grains", "Season": "Total"}.items():
            user.choose(dialog.column, column)
            user.tick_row(dialog.sheet, value)
        dialog.accept()
        user.wait()
        assert len(user.study.domains.keep) == change

    user.open(FILES / "keep-crop-group.csv")
    before = table(user).row_numbers.tolist()
    filter_rows(2)
    grains = table(user).text("Crop") == "Total Food Grains"
    assert table(user).numbers("Production")[grains].tolist() == [2.9, 18.86, 11.21, 4.54]
    filter_rows(0)
    assert table(user).row_numbers.tolist() == before


def test_spellings_are_merged_and_parted(user):
    user.open(FILES / "kruti-dev-case.xlsx")
    view = preview(user)
    view.grid.setCurrentIndex(view.model.index(1, 1))
    assert (view.merge.isChecked(), len(table(user).labels("xzke").names)) == (False, 3)
    assert "are kept apart" in view.details.notes.toPlainText()
    for merged, count in ((True, 2), (False, 3)):
        user.click(view.merge)
        assert (view.merge.isChecked(), len(table(user).labels("xzke").names)) == (merged, count)


def test_labelled_numbers_can_be_made_categories(user):
    user.open(FILES / "labelled-numbers.sav")
    details = preview(user).details
    details.setCurrentWidget(details.types)
    user.wait()
    assert details.types.choices["books"].currentText() == "Number"
    user.choose(details.types.choices["books"], "Category")
    assert not table(user).is_numeric("books")


def test_a_layout_is_chosen_for_fixed_width_text(user, saved):
    user.open(saved("HH.txt", made.FIXED_TEXT))
    user.will_pick(saved("layout.csv", made.LAYOUT_CSV))
    choice = preview(user).settings.choices["grid"]
    user.choose(choice, "Fixed width")
    assert (table(user).numbers("Spend")[-1], user.study.columns.weight) == (1021, "Multiplier")
    assert choice.currentText() == "Fixed width…"
    user.choose(choice, "List of units")
    assert not table(user).has("Spend")


def test_fixed_width_text_is_dropped_with_its_layout(user, saved):
    drop(user, saved("HH.txt", made.FIXED_TEXT), saved("layout.csv", made.LAYOUT_CSV))
    assert table(user).numbers("Spend")[-1] == 1021


def test_a_shapefiles_table_is_the_data_if_there_are_none_yet(user, saved):
    paths = {suffix: saved(f"m.{suffix}", data) for suffix, data in made.shapefile_parts().items()}
    drop(user, paths["dbf"])
    assert table(user).text("district").tolist() == made.NAMES


def test_boundaries_of_each_format_are_dropped(user, saved):
    user.open(FILES / "boundary-format.csv")
    user.choose(user.step("population").parts["domain"].editor, "district")
    for path in (
        FILES / "boundary-format.json",
        saved("m.kml", made.kml()),
        saved("m.kmz", made.zipped({"doc.kml": made.kml()})),
        saved("m.gpkg", made.geopackage()),
    ):
        drop(user, path)
        assert user.study.mapped.source.startswith(path.name)
        assert len(user.study.mapped.areas) == 6
