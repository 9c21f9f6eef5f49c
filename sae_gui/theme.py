"""The light and dark looks, and following the system's choice between them."""

from string import Template
from weakref import WeakSet

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from sae_gui.assets import asset
from sae_gui.language import load_fonts

COLOURS = {
    # name: (light, dark)
    "page": ("#f7f8fa", "#1c2026"),
    "rail": ("#eceff4", "#15181d"),
    "surface": ("#ffffff", "#252a32"),
    "stripe": ("#f6f8fb", "#2a3039"),
    "line": ("#d9dee6", "#363d48"),
    "edge": ("#b4bdca", "#566070"),
    "text": ("#1c2430", "#e4e8ee"),
    "muted": ("#586374", "#a2adbc"),
    "faint": ("#8c96a5", "#717c8b"),
    "accent": ("#1763b8", "#2f74c9"),
    "accent_hover": ("#12529a", "#4386d8"),
    "link": ("#1763b8", "#82b8f8"),
    "tint": ("#e2edfa", "#24384f"),
    "problem": ("#a3231b", "#ffb0a8"),
    "problem_fill": ("#fdebe9", "#452523"),
    "warning": ("#714b00", "#f3cf85"),
    "warning_fill": ("#fff4da", "#3e341c"),
    "white": ("#ffffff", "#ffffff"),
}
_Role = QPalette.ColorRole
ROLES = {
    "page": (_Role.Window,),
    "surface": (_Role.Base, _Role.Button, _Role.ToolTipBase, _Role.Light),
    "stripe": (_Role.AlternateBase,),
    "line": (_Role.Mid, _Role.Midlight),
    "edge": (_Role.Dark, _Role.Shadow),
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "muted": (_Role.PlaceholderText,),
    "accent": (_Role.Highlight, _Role.Accent),
    "link": (_Role.Link, _Role.LinkVisited),
    "white": (_Role.HighlightedText, _Role.BrightText),
}
LEAST_POINT_SIZE = 9.5


class Theme(QObject):
    """Applies the look that the user chose: `system`, `light` or `dark`."""

    def __init__(self, application: QApplication) -> None:
        super().__init__(application)
        self._application = application
        self._began_dark = application.palette().window().color().lightness() < 128
        self._choice = "system"
        self._dark: bool | None = None
        self._sheet = ""
        self._dressed: WeakSet[QWidget] = WeakSet()
        application.setStyle("Fusion")
        load_fonts()
        font = application.font()
        font.setPointSizeF(max(font.pointSizeF(), LEAST_POINT_SIZE))
        application.setFont(font)
        application.styleHints().colorSchemeChanged.connect(self._apply)

    @classmethod
    def shared(cls) -> "Theme":
        """The application's one theme."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        return application.findChild(cls) or cls(application)

    def dress(self, window: QWidget) -> None:
        """Give the look to a window and to all that it comes to hold.

        A sheet on the application would style each widget afresh at every step of its assembly.
        """
        self._dressed.add(window)
        window.setStyleSheet(self._sheet)

    def choose(self, choice: str) -> None:
        """Change the look of every window."""
        self._choice = choice
        self._apply()

    def _apply(self) -> None:
        schemes = {Qt.ColorScheme.Dark: True, Qt.ColorScheme.Light: False}
        system = schemes.get(self._application.styleHints().colorScheme(), self._began_dark)
        dark = {"dark": True, "light": False}.get(self._choice, system)
        if dark == self._dark:
            return
        self._dark = dark
        colours = {name: pair[dark] for name, pair in COLOURS.items()}
        palette = QPalette()
        for name, roles in ROLES.items():
            for role in roles:
                palette.setColor(role, QColor(colours[name]))
        for role in ROLES["text"]:
            palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(colours["faint"]))
        size = self._application.font().pointSizeF()
        scales = {"small": 0.92, "large": 1.12, "title": 1.4, "huge": 2.0}
        self._sheet = Template(asset("style.qss").read_text("utf-8")).substitute(
            colours,
            icons=asset("icons").as_posix(),
            **{name: f"{size * scale:.1f}pt" for name, scale in scales.items()},
        )
        # Widgets keep the palette they were styled with, so the old sheet must go first.
        windows = [each for each in self._application.topLevelWidgets() if each in self._dressed]
        for window in windows:
            window.setStyleSheet("")
        self._application.setPalette(palette)
        for window in windows:
            window.setStyleSheet(self._sheet)
