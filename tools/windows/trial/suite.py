"""The project's tests, on the bundled Python and libraries."""

import shutil
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path

from launcher.environment import ROOT, SetUpError, pins
from tools.kit.wheels import download
from tools.windows.trial.wine import Wine, output_of

FILE_HANDLING = (
    "tests/cli/test_on_windows.py",
    "tests/cli/test_rough_edges.py",
    "tests/export/test_field_sheet.py",
    "tests/gui/test_files.py",
    "tests/gui/test_lost_work.py",
    "tests/importing/test_boundary_formats.py",
    "tests/importing/test_office_files.py",
    "tests/importing/test_table_files.py",
    "tests/storage",
    "tests/support/test_paths.py",
    "tests/support/test_whole_files.py",
)
LINUX_ONLY = ("tests/packaging/test_set_up.py",)
"""The bundled Python has no venv or pip."""
SECONDS = 5400
WINE_LACKS_COPY_FILE_2 = "import _winapi; vars(_winapi).pop('CopyFile2', None)"


def run_tests(wine: Wine, runtime: Path, arguments: Sequence[str]) -> None:
    """Run pytest in the checkout, on a copy of the runtime folder with the test tools added."""
    python = wine.drive / "test-python"
    if not python.exists():
        _add_test_tools(wine, runtime, python)
    code = f"{WINE_LACKS_COPY_FILE_2}; import pytest; raise SystemExit(pytest.main())"
    options = ["-q", "-p", "no:cacheprovider", *(f"--ignore={path}" for path in LINUX_ONLY)]
    command = wine.path(python / "python.exe"), "-u", "-c", code, *options, *arguments
    tests = wine.start(*command, seconds=SECONDS, folder=ROOT)
    for chunk in output_of(tests):
        sys.stdout.buffer.write(chunk.replace(b"\r", b""))
        sys.stdout.flush()
    if status := tests.returncode:
        raise SetUpError(f"Under Wine, pytest ended with status {status}; see above.")


def _add_test_tools(wine: Wine, runtime: Path, python: Path) -> None:
    """The checkout takes the place of the bundled application, as tests read its other files."""
    shutil.copytree(runtime, python, ignore=shutil.ignore_patterns("sae_engine", "sae_gui"))
    [search] = python.glob("python3*._pth")
    version, wheels = f"3.{search.stem.removeprefix('python3')}", wine.drive / "wheels"
    tools = [pin for pin in pins(dev=True) if pin not in pins()]
    for wheel in download(tools, "windows", version, wheels):
        shutil.unpack_archive(wheel, python / "packages", "zip")
    [qt] = [pin for pin in pins() if pin.startswith("PySide6")]
    [wheel] = download([qt], "windows", version, wheels / "qt")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(python / "packages", ["PySide6/QtTest.pyd", "PySide6/Qt6Test.dll"])
    search.write_text(f"{search.read_text('utf-8')}{wine.path(ROOT)}\n", "utf-8")
