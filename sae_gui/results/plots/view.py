"""A chart with its title, its key and its buttons."""

import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QStandardPaths
from PySide6.QtGui import QFont, QGuiApplication, QImage, QPalette, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFileDialog, QFrame, QWidget

from sae_engine.core import AreaMap, CategoryChart, Chart, HeatMap, XYChart
from sae_engine.support import InputError, replacing
from sae_gui.results.look import Themed
from sae_gui.results.plots.areas import draw_areas
from sae_gui.results.plots.canvas import Canvas
from sae_gui.results.plots.drawing import Drawing
from sae_gui.results.plots.key import ColourBar, Legend
from sae_gui.results.plots.maps import draw_grid, draw_heat_map
from sae_gui.results.plots.picture import take_picture
from sae_gui.results.plots.series import draw_categories, draw_xy
from sae_gui.widgets.layout import STRETCH, column, row, scrolled
from sae_gui.widgets.text import button, label, restyle, show_text, tip


class ChartView(Themed):
    """Shows one chart, to zoom into, copy or save."""

    _folder: Path | None = None
    """Where the last picture was saved."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.chart: Chart | None = None
        self.canvas, self.legend, self.colour_bar = Canvas(), Legend(), ColourBar()
        self.canvas.zoom_changed.connect(self._offer_way_back)
        self.title, self.message = label(role="strong"), label(role="hint")
        self.zoom_in = button(self.tr("Zoom in"), lambda: self.canvas.zoom(0.5), "link")
        self.zoom_out = button(self.tr("Zoom out"), lambda: self.canvas.zoom(2), "link")
        self.reset = button(self.tr("Show all"), self.canvas.reset_zoom, "link")
        how = self.tr(
            "The mouse wheel zooms too, over the plot or over one axis; drag to move. "
            "On the plot, the keys +, −, the arrows and Home do the same."
        )
        for each in (self.zoom_in, self.zoom_out, self.reset):
            each.setToolTip(tip(how))
        self.copy_button = button("", self.copy_picture)
        self.save_button = button("", self._ask_where)
        card = QFrame()
        card.setBackgroundRole(QPalette.ColorRole.Base)
        card.setAutoFillBackground(True)
        card.setObjectName("card")
        plot = column((scrolled(column(self.canvas)), 1), self.colour_bar, gap=0)
        self._body = column((plot, 1), self.legend, on=card, gap=0, margin=4)
        buttons = self.reset, self.zoom_out, self.zoom_in, self.copy_button, self.save_button
        self._tools = row(STRETCH, *buttons, gap=6)
        self._heading = row((self.title, 1), self._tools, gap=6)
        column(self._heading, (card, 1), self.message, on=self, gap=4)
        self._coloured = ""
        self._draw()

    def set_chart(self, chart: Chart | None) -> None:
        """Show a chart, or nothing."""
        if chart is not self.chart:
            self.chart = chart
            self._draw()

    def picture(self) -> QImage:
        """The chart as it is shown, with its title and its whole key."""
        return take_picture(self.title.text(), self.canvas, self.colour_bar, self.legend.shown())

    def copy_picture(self) -> None:
        """Put the picture on the clipboard."""
        QGuiApplication.clipboard().setImage(self.picture())
        show_text(self.message, self.tr("The picture is copied. Paste it into your document."))

    def save_picture(self, path: Path) -> None:
        """Save the picture as a PNG file, and say how that went."""
        encoded = QBuffer()
        self.picture().save(encoded, "PNG")  # type: ignore[call-overload]
        try:
            with replacing(path) as temporary:
                temporary.write_bytes(encoded.data().data())
        except InputError as error:
            show_text(self.message, str(error))
            restyle(self.message, "role", "problem")
        else:
            ChartView._folder = path.parent
            show_text(self.message, self.tr("Saved as {}").format(path))
            restyle(self.message, "role", "hint")

    def recolour(self) -> None:
        if self._coloured != self.palette().base().color().name():
            self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_legend()
        self._place_title()

    def _draw(self) -> None:
        self._coloured = self.palette().base().color().name()
        drawing = _drawing(self.chart, self.palette(), self.font()) if self.chart else None
        self.title.setText(self.chart.title if self.chart else "")
        self.canvas.setAccessibleName(self.title.text())
        self.legend.set_entries(drawing.legend if drawing else [])
        self._place_legend()
        self.colour_bar.set_heat(drawing.heat if drawing else None)
        self.canvas.show_drawing(drawing, self.palette())
        show_text(self.message, drawing.note if drawing else "")
        restyle(self.message, "role", "hint")
        self.zoom_in.setVisible(self.canvas.can_zoom())
        for each in (self.copy_button, self.save_button):
            each.setEnabled(drawing is not None)
        self._offer_way_back()

    def _name_buttons(self) -> None:
        """In one word each, where the full names would be cut off."""
        self.copy_button.setText(self.tr("Copy picture"))
        self.save_button.setText(self.tr("Save picture…"))
        self._tools.invalidate()
        if self._tools.sizeHint().width() > self.width():
            self.copy_button.setText(self.tr("Copy"))
            self.save_button.setText(self.tr("Save…"))

    def _place_title(self) -> None:
        """Above the buttons, where it would take more than two lines beside them."""
        self._name_buttons()
        needed = self.title.fontMetrics().horizontalAdvance(self.title.text())
        beside = self.width() - self._tools.sizeHint().width() > 0.6 * needed
        directions = QBoxLayout.Direction
        self._heading.setDirection(directions.LeftToRight if beside else directions.TopToBottom)
        self._heading.setStretch(0, int(beside))

    def _place_legend(self) -> None:
        beside = self.legend.arrange(self.width() - 10, isinstance(self.chart, AreaMap))
        directions = QBoxLayout.Direction
        self._body.setDirection(directions.LeftToRight if beside else directions.TopToBottom)

    def _offer_way_back(self) -> None:
        for each in (self.zoom_out, self.reset):
            each.setVisible(self.canvas.is_zoomed())
        self._place_title()

    def _ask_where(self) -> None:
        documents = QStandardPaths.writableLocation(
            QStandardPaths.StandardLocation.DocumentsLocation
        )
        name = " ".join(re.sub(r'[\\/:*?"<>|.]', " ", self.title.text()).split())[:80] or self.tr(
            "Plot"
        )
        suggested = str((self._folder or Path(documents)) / f"{name}.png")
        chosen, _ = QFileDialog.getSaveFileName(
            self, self.tr("Save picture"), suggested, self.tr("PNG picture (*.png)")
        )
        if not chosen:
            return
        named = chosen if chosen.lower().endswith(".png") else f"{chosen}.png"
        # The dialog asked only about replacing the name as it was typed.
        self.save_picture(Path(chosen if Path(named).exists() else named))


def _drawing(chart: Chart, palette: QPalette, font: QFont) -> Drawing:
    if isinstance(chart, AreaMap):
        return draw_areas(chart, palette, font)
    if isinstance(chart, CategoryChart):
        return draw_categories(chart, palette)
    if isinstance(chart, XYChart):
        return draw_xy(chart, palette)
    return draw_heat_map(chart) if isinstance(chart, HeatMap) else draw_grid(chart)
