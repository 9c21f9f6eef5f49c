"""Opening, saving, closing and recovering."""

import shutil

import pandas as pd
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox, QPushButton

from sae_engine.importing import ImportOptions
from sae_engine.storage import load_project
from sae_gui.start.generator import GeneratorDialog

Answer = QMessageBox.StandardButton


def named(user, name):
    buttons = user.window.findChildren(QPushButton)
    return next(b for b in buttons if b.isVisible() and name in (b.text(), b.accessibleName()))


def simulation(user):
    design = user.step("design")
    user.click(design.unfold.link)
    return design


def start_long_run(user, qtbot):
    user.type(simulation(user).replicates.editor, "900000000")
    user.click(user.workspace.rail.run, wait=False)
    qtbot.waitUntil(user.window.progress.cancel.isVisible)


def test_cancel_keeps_the_earlier_results(opened, qtbot):
    opened.run()
    report = opened.report
    start_long_run(opened, qtbot)
    opened.click(opened.window.progress.cancel)
    assert opened.report is report
    assert opened.workspace.results.stale.isVisible()


def test_closing_in_mid_run_joins_the_worker(opened, qtbot):
    start_long_run(opened, qtbot)
    opened.window.close()
    qtbot.waitUntil(opened.window.isHidden)
    assert opened.window.context.tasks.idle


def test_a_saved_study_reopens_from_the_recent_list_without_its_source(opened, launch, tmp_path):
    opened.run()
    opened.will_pick(tmp_path / "study")
    opened.press("Ctrl+S")
    assert opened.window.close()
    assert not opened.questions
    (tmp_path / "villages.csv").unlink()
    later = launch()
    later.click(named(later, "study.sae"))
    assert later.study == opened.study
    assert later.report.sections[0].paragraphs == opened.report.sections[0].paragraphs
    assert later.workspace.results.overview.isVisible()
    assert not later.document.project.stale


def test_unsaved_changes_are_asked_about(opened, qtbot, tmp_path):
    opened.type(simulation(opened).seed.editor, "5")
    opened.will_answer(Answer.Cancel)
    opened.window.close()
    opened.open(tmp_path / "villages.csv")
    assert (len(opened.questions), opened.study.seed) == (2, 5)

    opened.will_answer(Answer.Save)
    opened.will_pick(tmp_path / "no such folder" / "study.sae")
    opened.window.close()
    opened.wait()
    assert opened.banner.isVisible()

    opened.will_pick(tmp_path / "study.sae")
    opened.window.close()
    qtbot.waitUntil(opened.window.isHidden)
    assert load_project(tmp_path / "study.sae").study.seed == 5


def test_work_is_recovered_after_a_crash(opened, launch, isolated_settings, tmp_path):
    opened.type(simulation(opened).seed.editor, "5")
    opened.window.context.recovery.copy_now()
    opened.wait()
    assert launch().window.start.leftovers.count() == 0, "the first window is still alive"
    folder = isolated_settings / "recovery"
    shutil.copytree(folder, tmp_path / "crash", ignore=shutil.ignore_patterns("*.lock"))
    opened.window.shut_down()
    assert not list(folder.iterdir())
    shutil.copytree(tmp_path / "crash", folder, dirs_exist_ok=True)

    later = launch()
    later.click(named(later, "Recover"))
    assert later.study == opened.study
    assert later.document.modified
    assert len(list(folder.glob("*.sae"))) == 1


def test_an_unexpected_error_is_logged_and_loses_nothing(opened, monkeypatch, isolated_settings):
    monkeypatch.setattr("sae_gui.commands.running.run_study", lambda *_, **__: 1 / 0)
    opened.type(simulation(opened).seed.editor, "5")
    opened.click(opened.workspace.rail.run)
    log = opened.window.commands.errors.log
    assert "ZeroDivisionError" in log.read_text("utf-8")
    log.unlink()
    assert opened.banner.isVisible()
    assert "Traceback" not in opened.banner.message.text()
    [copy] = (isolated_settings / "recovery").glob("*.sae")
    assert load_project(copy).study == opened.study


def test_a_file_that_cannot_be_read_leaves_the_study_alone(opened, tmp_path):
    (tmp_path / "empty.csv").touch()
    project = opened.document.project
    opened.open(tmp_path / "empty.csv")
    assert opened.banner.isVisible()
    assert opened.document.project is project


def test_the_source_file_is_never_written_over(user, villages, tmp_path):
    source = tmp_path / "villages.xlsx"
    pd.DataFrame(villages).to_excel(source, index=False)
    before = source.read_bytes()
    user.open(source)
    user.run().steps.usual_export.trigger()
    user.wait()
    assert user.banner.property("banner") == "problem"
    assert source.read_bytes() == before


def test_a_file_is_dropped(user, villages, write):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(write(villages, "गाँव.csv")))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *held))
    user.wait()
    assert user.document.origin.name == "गाँव"


def test_cells_are_pasted(user, villages, write):
    QApplication.clipboard().setText(write(villages).read_text("utf-8").replace(",", "\t"))
    user.click(user.window.start.paste)
    assert len(user.document.inputs.table) == 60
    assert user.document.modified


def test_an_artificial_population_is_generated(user):
    user.click(user.window.start.generate)
    dialog = user.window.findChild(GeneratorDialog)
    user.type(dialog.units, "300")
    user.click(dialog.sweep)
    user.type(dialog.steps, "3")
    user.click(dialog.ok)
    assert len(user.document.inputs.table) == 300
    assert user.study.artificial.sweep == (0.1, 0.5, 0.9)


def test_a_population_is_generated_on_an_open_grid(user, tmp_path):
    (tmp_path / "grid.csv").write_text("0,0,3,0,0\n0,5,9,0,0\n0,0,0,0,0\n0,0,0,2,0\n0,0,0,0,0\n")
    user.open(tmp_path / "grid.csv")
    assert user.study.designs[0].name == "adaptive"
    user.press("Ctrl+N")
    user.click(user.window.start.generate)
    dialog = user.window.findChild(GeneratorDialog)
    user.choose(dialog.kind, "On the open grid")
    user.click(dialog.ok)
    user.run()
    assert (user.study.artificial.kind, len(user.document.inputs.table)) == ("grid-unit", 25)


def test_another_import_choice_is_read_on_the_spot(opened):
    view = opened.workspace.population.previews.views[0]
    view.options_changed.emit(ImportOptions(leave_out=(2, 3)))
    opened.wait()
    assert opened.document.check.units == 58
    assert opened.study.columns.y == "Area now"
