"""Turns any error into a short message. An unexpected one is logged, and the work is kept."""

import logging
import platform
import traceback
from datetime import datetime
from functools import partial
from types import TracebackType

from PySide6.QtCore import QObject

from sae_engine.support import InputError
from sae_engine.version import __version__
from sae_gui.commands.context import Context, show_file

LARGEST_LOG_BYTES = 1_000_000


class Errors(QObject):
    """Handles the errors of tasks, and as `sys.excepthook` those of the window itself."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._context = context
        self.log = context.preferences.folder / "errors.log"
        context.tasks.failed.connect(self.report)

    def report(self, error: BaseException) -> None:
        """Tell the user."""
        banner = self._context.banner
        if isinstance(error, InputError):
            banner.say(error.problem.message, "problem")
            return
        logged = self._write(error)
        self._context.recovery.copy_now()
        if isinstance(error, MemoryError):
            text = self.tr("The memory ran out. Close other programs, or use fewer areas.")
        else:
            text = self.tr("Something went wrong inside the program, and that step was not done.")
        offer = (self.tr("Show the log"), partial(show_file, self.log)) if logged else None
        banner.say(f"{text} {self.tr('Your data and settings are kept.')}", "problem", offer)

    def hook(self, _: type, error: BaseException, __: TracebackType | None) -> None:
        """Report an exception that nothing caught."""
        self.report(error)

    def _write(self, error: BaseException) -> bool:
        heading = (
            f"{datetime.now():%Y-%m-%d %H:%M:%S}, version {__version__}, {platform.platform()}"
        )
        try:
            self.log.parent.mkdir(parents=True, exist_ok=True)
            full = self.log.exists() and self.log.stat().st_size > LARGEST_LOG_BYTES
            with self.log.open("w" if full else "a", encoding="utf-8", errors="replace") as log:
                log.write(f"{heading}\n{''.join(traceback.format_exception(error))}\n")
        except OSError:
            logging.getLogger("sae_gui").error("The log cannot be written", exc_info=error)
            return False
        return True
