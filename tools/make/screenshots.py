"""Regenerates docs/images from the real window: `python -m tools.make screenshots`."""

import argparse
from pathlib import Path

from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from sae_engine.support import Locale, language_codes
from sae_engine.workflow import field_reply
from sae_gui.app import draw_off_screen_if_needed, start_application
from sae_gui.bulletin.pages import PAGE, Pages
from sae_gui.self_test import pause, scratch_window, settle
from sae_gui.theme import Theme
from sae_gui.window import MainWindow

IMAGES = Path(__file__).resolve().parents[2] / "docs" / "images"
_GAP, _SCALE = 12, 1.1


def side_by_side(pages: Pages) -> QImage:
    """Every page of a bulletin, in a row."""
    step = PAGE.width() + _GAP
    width, height = len(pages) * step + _GAP, PAGE.height() + 2 * _GAP
    image = QImage(round(_SCALE * width), round(_SCALE * height), QImage.Format.Format_RGB32)
    image.fill(QColor("#b4bdca"))
    with QPainter(image) as painter:
        painter.scale(_SCALE, _SCALE)
        painter.translate(_GAP, _GAP)
        for place in range(len(pages)):
            painter.fillRect(PAGE, QColor("white"))
            pages.paint(painter, place)
            painter.translate(step, 0)
    return image


def photograph(window: MainWindow, folder: Path) -> None:
    """Take the example season from its list to its bulletin."""

    def shoot(name: str, widget: QWidget = window) -> None:
        settle(window)
        pause(0.4)
        if focused := widget.focusWidget():
            focused.clearFocus()
        widget.grab().save(str(folder / f"{name}.png"), quality=0)

    shoot("start")
    window.start.examples["season"].click()
    shoot("answer")
    workspace = window.workspace
    workspace.guide.action.click()
    shoot("draw")
    for _ in range(2):
        workspace.guide.action.click()
        settle(window)
    shoot("returns")
    [card] = workspace.returns.cards
    reply = field_reply(window.document.project, card.query.unit, card.query.variable)
    card.answered.emit("corrected", reply)
    shoot("estimate")
    window.commands.bulletins.show()
    preview = window.commands.bulletins.preview
    assert preview is not None
    side_by_side(preview.refresh()).save(str(folder / "bulletin.png"), quality=0)
    preview.form.language.display("hi")
    preview.form.language.edited.emit("hi")
    preview.refresh()
    shoot("preview", preview)
    preview.reject()
    window.commands.opening.open(IMAGES.parents[1] / "data" / "invented-households.csv")
    shoot("read-back")
    cuts = ("crop-cuts", "block-areas", "block-greenness")
    window.commands.opening.open(*(IMAGES.parents[1] / f"tests/office-jobs/{n}.xlsx" for n in cuts))
    shoot("tables")


def main() -> None:
    """Write the pictures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=IMAGES)
    parser.add_argument("--language", choices=language_codes(), default=Locale().language)
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    draw_off_screen_if_needed()
    start_application()
    with scratch_window() as window:
        Theme.shared().choose("light")
        window.resize(window.size().boundedTo(window.screen().availableSize()))
        window.commands.language.choose(Locale.of(arguments.language))
        photograph(window, arguments.folder)
