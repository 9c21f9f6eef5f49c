"""The whole trial, in the order of an installation's life."""

import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from launcher.environment import SetUpError, say
from tools.windows.folder import RUNTIME
from tools.windows.packing import INSTALLER, PORTABLE
from tools.windows.trial.gaps import fill_gaps
from tools.windows.trial.installation import Installation
from tools.windows.trial.season import STUDY, run_season, write_hindi_bulletin
from tools.windows.trial.suite import run_tests
from tools.windows.trial.wine import new_computer


def try_release(built: Path, tests: Sequence[str]) -> None:
    """Try the two files in a folder on a new Wine computer; `tests` are pytest's arguments."""
    if not ((built / INSTALLER).exists() and (built / PORTABLE).exists()):
        raise SetUpError(
            f"{built} lacks {INSTALLER} or its zip. Run python3 tools/build_kit.py windows first."
        )
    with tempfile.TemporaryDirectory(prefix="sae-wine-") as home, new_computer(Path(home)) as wine:
        installation, work = Installation(wine, built / INSTALLER), wine.user / "रबी का काम"
        installed = installation.folder
        work.mkdir()
        with step("Install silently"):
            installation.install()
        with step("Give Wine what it lacks"):
            fill_gaps(wine, installed / RUNTIME)
        with step("The self-test"):
            say(f"  {wine.run(installed / 'sae-workbench.exe', '--self-test').strip()}")
        with step("A season on the command line"):
            run_season(wine, installed, work)
        with step("A bulletin in Hindi"):
            write_hindi_bulletin(wine, installed, work)
        with step("The portable zip"):
            installation.match_portable(built / PORTABLE)
        with step("Open a study as a double click does"):
            installation.open_study(work / STUDY)
        with step("Upgrade"):
            installation.upgrade()
        with step("The tests"):
            run_tests(wine, installed / RUNTIME, tests)
        with step("Uninstall"):
            installation.uninstall()


@contextmanager
def step(name: str) -> Iterator[None]:
    """Announce a step, and time it."""
    say(f"{name}…")
    began = time.monotonic()
    yield
    say(f"  Done in {time.monotonic() - began:.0f} s.")
