"""The `sae-workbench` command."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from sae_engine.support import Locale, command_streams, language_codes
from sae_engine.version import __version__

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

WARM_UP_MILLISECONDS = 300
SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0005
"""How long the window waits for Python's lock while a worker holds it. Painting a table takes
the lock hundreds of times, so the default of 5 ms would add up to a stall. On Windows, less
than 1 ms would become a wait of 0."""


def main(argv: Sequence[str] | None = None) -> int:
    """Open the window, write a bulletin, or test the installation."""
    with command_streams():
        return _run(_arguments(argv))


def _run(arguments: argparse.Namespace) -> int:
    if arguments.bulletin:
        return _write_bulletin(arguments)
    if arguments.self_test:
        draw_off_screen_if_needed()
    elif not _has_display():
        print("There is no display for the window. The `sae` command needs none.", file=sys.stderr)
        return 1
    application = start_application()
    if arguments.self_test:
        from sae_gui.self_test import self_test

        return self_test()

    from PySide6.QtCore import QTimer

    from sae_gui.state.preferences import settings_folder
    from sae_gui.window import MainWindow

    window = MainWindow(settings_folder())
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.excepthook = window.commands.errors.hook
    room = window.screen().availableGeometry()
    if room.width() <= window.width() + 100 or room.height() <= window.height() + 60:
        window.resize(window.size().boundedTo(room.size() * 0.9))
        window.showMaximized()
    else:
        window.show()
    QTimer.singleShot(WARM_UP_MILLISECONDS, window, window.warm_up)
    if arguments.file:
        window.commands.opening.open(arguments.file)
    try:
        return application.exec()
    finally:
        sys.excepthook = sys.__excepthook__
        window.context.tasks.shut_down()


def draw_off_screen_if_needed() -> None:
    """Let the window work where there is no display."""
    if not _has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"


def start_application() -> "QApplication":
    """The one Qt application, set up to share the interpreter with the workers."""
    from PySide6.QtWidgets import QApplication

    application = QApplication.instance() or QApplication(["sae-workbench"])
    assert isinstance(application, QApplication)
    application.setApplicationVersion(__version__)
    sys.setswitchinterval(SWITCH_SECONDS)
    return application


def _write_bulletin(arguments: argparse.Namespace) -> int:
    if sys.platform == "linux":  # A display that is named may not answer, and none is needed.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    start_application()
    from sae_gui.bulletin.command_line import write_bulletin

    locale = Locale.of(arguments.language or Locale().language, arguments.lakh)
    return write_bulletin(arguments.file, arguments.bulletin, locale)


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sae-workbench", description="Small area estimation: compare, draw and estimate."
    )
    parser.add_argument("file", nargs="?", type=Path, help="a list, a field sheet or a saved study")
    parser.add_argument(
        "--self-test",
        action="store_true",
        help="drive the example season through the window to a bulletin, and exit",
    )
    parser.add_argument("--version", action="version", version=__version__)
    add = parser.add_argument_group("without the window").add_argument
    add("--bulletin", type=Path, metavar="FILE.pdf", help="run the study, and write its bulletin")
    add("--language", choices=language_codes(), help="of the bulletin; English unless given")
    add(
        "--lakh",
        action=argparse.BooleanOptionalAction,
        help="group the bulletin's digits as 12,34,567; Hindi does unless told not to",
    )
    arguments = parser.parse_args(argv)
    if arguments.bulletin and not arguments.file:
        parser.error("--bulletin needs a saved study or a filled-in field sheet before it")
    if not arguments.bulletin and (arguments.language or arguments.lakh is not None):
        parser.error("--language and --lakh go with --bulletin; the window has them under View")
    return arguments


def _has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in names)


if __name__ == "__main__":
    sys.exit(main())
