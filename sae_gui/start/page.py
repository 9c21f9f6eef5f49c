"""The start page: open a file, a recent study or a worked example."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QDateTime, QLocale, Signal
from PySide6.QtGui import QIcon, QShowEvent
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QWidget

from sae_engine.core import JOBS
from sae_engine.support import current_locale, tr
from sae_engine.workflow import EXAMPLES, Example
from sae_gui.assets import PRODUCT, asset
from sae_gui.commands import Commands
from sae_gui.start.generator import ask_artificial
from sae_gui.state.recovery import Leftover
from sae_gui.widgets.card import Card
from sae_gui.widgets.layout import STRETCH, boxed, clear, column, row, scrolled
from sae_gui.widgets.text import OneLine, button, label, tip

RECENT_SHOWN = 5
PICTURE = 80


class StartPage(QWidget):
    """The user's own files at the left, the examples at the right."""

    study_wanted = Signal()
    help_wanted = Signal()

    def __init__(self, commands: Commands) -> None:
        super().__init__()
        self._commands, self._context = commands, commands.context
        opening = commands.opening
        self.back = button(self.tr("‹ Back to the open study"), self.study_wanted.emit, "link")
        self.open = button(self.tr("Open a file…"), opening.choose, "primary")
        self.open.setMinimumHeight(38)
        self.paste = button(self.tr("Paste cells copied from Excel"), opening.paste, "link")
        ask = partial(ask_artificial, commands)
        self.generate = button(self.tr("Make an artificial population…"), ask, "link")
        self.tour = button(self.tr("Take the five-minute tour (F1)"), self.help_wanted.emit, "link")
        drop = self.tr("Or drop files here: Excel or CSV tables, field sheets, a map or a study.")
        self.recent, self.leftovers = column(gap=0), column()
        self._recent_heading = label(self.tr("Recent"), "heading")
        left = column(
            *(self._brand(), self.back, 6, self.open, label(drop, "hint")),
            *(column(self.paste, self.generate, self.tour, gap=0), self.leftovers, 6),
            *(self._recent_heading, self.recent, STRETCH),
            margin=24,
        )
        self.examples: dict[str, Card] = {}
        invitation = self.tr("One click runs an example and shows its answer.")
        office = self._heading(self.tr("An office's work"), invitation)
        papers = self._heading(self.tr("From the papers"), self.tr("Comparisons of estimators."))
        right = column(
            *(self._jobs(), STRETCH, office, (self._office_cards(), 1), STRETCH),
            *(papers, self._paper_cards(), STRETCH),
        )
        right.setContentsMargins(24, 14, 24, 6)
        self.page_column = column((scrolled(right), 1), gap=0)
        row(boxed(column(scrolled(left, 340)), "rail"), (self.page_column, 1), on=self, gap=0)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()
        self.open.setFocus()

    def refresh(self) -> None:
        """List the recent files, and the work that can be recovered."""
        self.back.setVisible(self._context.document.is_open)
        clear(self.recent)
        for path in self._context.preferences.recent[:RECENT_SHOWN]:
            lines = column(OneLine(path.name), OneLine(str(path.parent), "hint"), gap=0, margin=4)
            card = _card(lines, path.name, partial(self._commands.opening.open, path), "step")
            card.setToolTip(tip(str(path)))
            self.recent.addWidget(card)
        self._recent_heading.setVisible(self.recent.count() > 0)
        clear(self.leftovers)
        for leftover in self._context.recovery.leftovers():
            self.leftovers.addWidget(self._offer_recovery(leftover))

    def _brand(self) -> QBoxLayout:
        icon = label(wrap=False)
        icon.setPixmap(QIcon(str(asset("icon.svg"))).pixmap(52, 52))
        words = label(self.tr("Small area estimation"), "muted")
        return row(icon, (column(label(PRODUCT, "product", False), words, gap=0), 1), gap=12)

    def _jobs(self) -> QBoxLayout:
        jobs = (
            (
                column(
                    label(f"{number}  {job.title}", "heading"),
                    label(job.purpose, "muted"),
                    STRETCH,
                    gap=1,
                ),
                1,
            )
            for number, job in enumerate(JOBS.values(), start=1)
        )
        return row(*jobs, gap=28)

    def _heading(self, title: str, aside: str) -> QBoxLayout:
        return row(label(title, "heading", False), 4, (label(aside, "muted"), 1))

    def _office_cards(self) -> QBoxLayout:
        cards = []
        for example in (each for each in EXAMPLES if each.picture):
            picture = label(wrap=False)
            picture.setPixmap(QIcon(str(example.picture)).pixmap(PICTURE, PICTURE))
            tag = row(label(self.tr("Invented data"), "tag", False), STRETCH)
            title, line = label(tr(example.title), "heading"), label(tr(example.line), "muted")
            body = row(picture, (column(STRETCH, line, tag, STRETCH, gap=6), 1), gap=10)
            content = column(title, (body, 1), gap=4)
            content.setContentsMargins(14, 10, 12, 10)
            card = self._example_card(example, content)
            cards.append((card, 1))
        return row(*cards, gap=10)

    def _paper_cards(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(5)
        for place, example in enumerate(each for each in EXAMPLES if not each.picture):
            lines = column(OneLine(tr(example.title)), OneLine(tr(example.line), "hint"), gap=0)
            lines.setContentsMargins(14, 4, 8, 4)
            grid.addWidget(self._example_card(example, lines), *divmod(place, 2))
        return grid

    def _example_card(self, example: Example, content: QBoxLayout) -> Card:
        card = _card(content, tr(example.title), partial(self._commands.opening.example, example))
        card.setAccessibleDescription(tr(example.line))
        card.setToolTip(tip(tr(example.notice)))
        self.examples[example.id] = card
        return card

    def _offer_recovery(self, leftover: Leftover) -> QWidget:
        text = self.tr("“{0}” was not saved before the program stopped, on {1}.")
        stopped = QDateTime.fromSecsSinceEpoch(int(leftover.time.timestamp()))
        when = QLocale(current_locale().language).toString(stopped, "dd MMM yyyy, HH:mm")
        recover = button(self.tr("Recover"), partial(self._commands.opening.recover, leftover))
        discard = button(self.tr("Discard"), partial(self._discard, leftover), "link")
        words = label(text.format(leftover.name, when))
        offer = boxed(column(words, row(recover, discard, STRETCH), margin=10))
        offer.setProperty("banner", "warning")
        return offer

    def _discard(self, leftover: Leftover) -> None:
        leftover.discard()
        self.refresh()


def _card(lines: QBoxLayout, name: str, pressed: Callable[[], object], role: str = "card") -> Card:
    card = Card(lines, name, role)
    card.clicked.connect(lambda: pressed())
    return card
