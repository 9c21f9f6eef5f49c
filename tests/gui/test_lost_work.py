"""Work is not lost to a second window or a second export, and guesses are put as questions."""

import pandas as pd
from PySide6.QtWidgets import QMessageBox

from sae_engine.storage import load_project
from tests.helpers import OFFICE

Answer = QMessageBox.StandardButton


def test_a_study_saved_in_another_window_is_not_overwritten_unasked(opened, launch, tmp_path):
    file = tmp_path / "study.sae"
    opened.will_pick(file)
    opened.press("Ctrl+S")
    other = launch()
    other.open(file)
    other.document.edit(seed=22)
    other.press("Ctrl+S")
    opened.document.edit(seed=3)
    for answer, seed in ((Answer.Cancel, 22), (Answer.Yes, 3)):
        opened.will_answer(answer)
        opened.press("Ctrl+S")
        assert "in another window" in opened.questions[-1]
        assert load_project(file).study.seed == seed


def test_the_question_on_closing_spares_the_data_file(opened):
    opened.document.edit(seed=5)
    opened.will_answer(Answer.Cancel)
    opened.window.close()
    assert opened.questions == [
        "Save your work on “villages” as a study? Your data file is not changed."
    ]


def test_a_second_export_waits_for_the_first(opened, tmp_path):
    opened.run()
    for name in "ab":
        opened.window.commands.exporting.export_to(tmp_path / f"{name}.xlsx")
    opened.wait()
    assert sorted(file.name for file in tmp_path.glob("*.xlsx")) == ["a.xlsx", "b.xlsx"]


def test_the_level_of_the_units_is_asked_and_can_be_changed(user):
    user.open(OFFICE / "total-rural-urban.csv")
    details = user.workspace.population.previews.currentWidget().details
    assert details.currentWidget() is details.levels
    assert len(user.document.inputs.table) == 12
    user.choose(details.levels.choices["TRU"], "Total")
    assert len(user.document.inputs.table) == 6


def test_a_column_called_n_is_a_question(user, write):
    user.open(write(pd.read_csv(OFFICE / "n-is-sample-size.csv").dropna().to_dict("records")))
    user.click(user.workspace.questions.other)
    assert user.study.columns.size == ""
    assert not user.workspace.questions.isVisible()
