"""Regenerates docs/images from the real window: `python -m tools.screenshots`."""

import argparse
from pathlib import Path

import numpy as np
import openpyxl

from sae_engine.importing import Table
from sae_engine.workflow.examples import EXAMPLES
from sae_gui.app import draw_off_screen_if_needed, start_application
from sae_gui.self_test import pause, scratch_window, settle
from sae_gui.theme import Theme
from sae_gui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def fill_in(sheet: Path, census: Table, id_column: str, y_column: str) -> None:
    """Fill in a field sheet with invented values near the census's, and one slip."""
    values = dict(zip(census.text(id_column), census.numbers(y_column), strict=True))
    rng = np.random.default_rng(1)
    book = openpyxl.load_workbook(sheet)
    headers, *rows = book.worksheets[0].iter_rows()
    places = {str(cell.value): place for place, cell in enumerate(headers)}
    for row in rows:
        row[-2].value = round(values[str(row[places[id_column]].value)] * rng.uniform(0.9, 1.3))
    rows[5][-2].value = 10 * values[str(rows[5][places[id_column]].value)]
    book.save(sheet)


def photograph(window: MainWindow, folder: Path) -> None:
    """Take the first example through all three jobs."""

    def shoot(name: str) -> None:
        settle(window)
        pause(0.2)
        if focused := window.focusWidget():
            focused.clearFocus()
        window.grab().save(str(folder / f"{name}.png"), quality=0)

    shoot("start")
    window.start.examples[EXAMPLES[0].id].click()
    shoot("answer")
    workspace, document, commands = window.workspace, window.document, window.commands
    for name in ("population", "domains", "estimators"):
        workspace.go_to(getattr(workspace, name))
        if name == "estimators":
            workspace.estimators.list.setCurrentItem(workspace.estimators.items["synthetic-log"])
        shoot(name)
    workspace.go_to(workspace.design)
    workspace.design.ticks["stratified"].click()
    workspace.design.sizes.editor.add.click()
    shoot("design")
    commands.running.run()
    settle(window)
    measured = document.study.columns.y
    workspace.results.to_draw.click()
    settle(window)
    commands.running.run()
    shoot("draw")
    sheet = window.context.preferences.folder / "field sheet.xlsx"
    commands.exporting.export_to(sheet)
    commands.saving.save_to(sheet.with_suffix(".sae"))
    settle(window)
    fill_in(sheet, document.inputs.table, document.study.columns.id, measured)
    commands.opening.open(sheet)
    settle(window)
    workspace.go_to(workspace.returns)
    shoot("returns")
    workspace.returns.cards[0].missing.click()
    workspace.estimators.usual.click()
    settle(window)
    commands.running.run()
    shoot("estimate")
    workspace.go_to(workspace.estimators)
    Theme.shared().choose("dark")
    shoot("publishing")


def main() -> None:
    """Write the pictures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=IMAGES)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    draw_off_screen_if_needed()
    start_application()
    with scratch_window() as window:
        Theme.shared().choose("light")
        photograph(window, folder)


if __name__ == "__main__":
    main()
