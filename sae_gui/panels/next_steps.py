"""The buttons above the results, of which the strongest is the next step."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from sae_engine.core import JOBS, Job, Report
from sae_gui.commands import Commands
from sae_gui.widgets.layout import row
from sae_gui.widgets.text import button, restyle


class NextSteps(QWidget):
    """In turn: the draw, the field sheet, the bulletin, and the next season."""

    def __init__(self, commands: Commands, show_queries: Callable[[], object]) -> None:
        super().__init__()
        self._commands, self._document = commands, commands.context.document
        running, exporting = commands.running, commands.exporting
        self.to_draw = button(self.tr("Draw the sample"), commands.seasons.draw_as_advised)
        self.to_draw.setToolTip(self.tr("Go on with the recommended design, size and estimator"))
        self.bulletin = button("", commands.bulletins.show)
        self.open_filled = button(self.tr("Open a filled-in sheet…"), commands.opening.choose)
        self.answer = button(self.tr("Answer the queries"), show_queries)
        self.export = button("", exporting.export)
        self.more = button("")
        self.more.setAccessibleName(self.tr("Other ways to save"))
        self.more.setMenu(menu := QMenu(self.more))
        self.usual_export = menu.addAction(self.tr("Export to Excel…"), exporting.export)
        self.other_export = menu.addAction("", exporting.export_other)
        self.to_estimate = menu.addAction(
            self.tr("Use in Estimate"), partial(running.take_on, "estimate")
        )
        self.next_season = button(self.tr("Next season"), commands.seasons.go_on)
        self.next_season.setToolTip(self.tr("Keep these figures, and draw the next sample"))
        saving = row(self.export, self.more, gap=2)
        row(
            self.open_filled,
            saving,
            self.bulletin,
            self.answer,
            self.to_draw,
            self.next_season,
            on=self,
            gap=6,
        )

    def display(self, report: Report, job: Job, current: bool) -> None:
        """Offer what the results of `job` allow. Unless they are `current`, Run is the step."""
        document, commands = self._document, self._commands
        own, comparing, drawing = (
            job == document.study.job,
            JOBS[job].knows_y,
            JOBS[job].makes_sheet,
        )
        onward = own and comparing and report.handover is not None
        drawable = bool(report.handover and report.handover.drawable) or commands.seasons.plans
        self.to_draw.setVisible(onward and drawable)
        self.to_estimate.setVisible(onward)
        self.to_draw.setEnabled(not document.project.stale)
        self.to_estimate.setEnabled(not document.project.stale)
        printable = not drawing and commands.bulletins.available
        self.bulletin.setVisible(printable)
        self.bulletin.setText(self.tr("Sampling plan…") if comparing else self.tr("Bulletin…"))
        self.open_filled.setVisible(drawing)
        queried = own and bool(document.check and document.check.queries)
        self.answer.setVisible(queried)
        self.next_season.setVisible(own and commands.seasons.available and not queried)
        self._show_exports(comparing, drawing)
        if comparing:
            advised = onward and bool(report.handover and report.handover.estimator)
            strongest = (self.to_draw if drawable else self.bulletin) if advised else None
        else:
            strongest = self.answer if queried else self.bulletin if printable else self.export
        if strongest is self.bulletin and commands.bulletins.is_done and commands.seasons.available:
            strongest = self.next_season
        for each in (self.next_season, self.to_draw, self.bulletin, self.answer, self.export):
            restyle(each, "role", "primary" if each is strongest and current else "")

    def _show_exports(self, comparing: bool, drawing: bool) -> None:
        sheet = self.tr("Save field sheet…")
        self.export.setText(sheet if drawing else self.tr("Export to Excel…"))
        tip = self.tr("For publication: no unit's own value, and no withheld figure")
        self.export.setToolTip("" if drawing else tip)
        self.export.setVisible(not comparing)
        self.more.setText(self.tr("More") if comparing else "")
        restyle(self.more, "role", "menu" if comparing else "more")
        self.usual_export.setVisible(comparing)
        self.other_export.setText(self._commands.exporting.other_words())
        idle = not self._commands.context.tasks.busy("export")
        self.export.setEnabled(idle)
        self.usual_export.setEnabled(idle)
