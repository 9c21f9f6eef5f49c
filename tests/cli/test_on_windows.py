"""Open workbooks, unexpanded wildcards and redirection, as the commands meet them on Windows."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.helpers import NIL, PROPERTY

ROOT = Path(__file__).parents[2]
SEASON = ROOT / "tests" / "season"
DRAW = ("draw", *PROPERTY, "--id", "LABEL", "--n", "60")


@contextmanager
def held_open(path, monkeypatch):
    """As Excel holds a workbook. Only Windows refuses to replace an open file by itself."""
    swap = os.replace

    def replace(source, target):
        if target == path:
            raise PermissionError
        swap(source, target)

    if sys.platform != "win32":
        monkeypatch.setattr(os, "replace", replace)
    with path.open("rb"):
        yield


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", ["team - 1.xlsx", "team - 5.xlsx", "draw.sae"])
def test_one_open_file_leaves_all_of_a_commands_files_alone(sae, tmp_path, monkeypatch, name):
    files = "--split-by", "REG", "--out", tmp_path / "team.xlsx", "--save", tmp_path / "draw.sae"
    sae(*DRAW, *files)
    before = contents(tmp_path)
    with held_open(tmp_path / name, monkeypatch):
        message = sae.fails(*DRAW, "--seed", "2", *files)
    assert f"{name}”: another program has it open" in message
    assert contents(tmp_path) == before


def test_a_study_that_cannot_be_saved_leaves_no_workbook(sae, tmp_path):
    files = "--out", tmp_path / "sheet.xlsx", "--save", tmp_path / "gone" / "draw.sae"
    assert "Nothing was changed" in sae.fails(*DRAW, *files)
    assert contents(tmp_path) == {}


def test_wildcards_stand_for_the_teams_sheets(sae):
    flags = "--csv", *NIL, "--sample-marker", "Nil=zero"
    named = sae("estimate", SEASON / "team-a.xlsx", SEASON / "team-b.xlsx", *flags)
    assert sae("estimate", SEASON / "team-*.xlsx", *flags) == named
    assert sae("estimate", SEASON / "*m-a.xlsx", "--sample", SEASON / "*m-?.*", *flags) == named
    assert "matches 2 files" in sae.fails("run", SEASON / "team-?.xlsx")
    assert "There is no file" in sae.fails("estimate", SEASON / "crew-*.xlsx")


def started(module, *arguments):
    code = "import sys; sys.stdin.read()\n"  # Until the test is ready.
    code += "for s in sys.stdout, sys.stderr: s.reconfigure(encoding='cp1252', errors=s.errors)\n"
    code += f"from {module} import main; sys.exit(main())"
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", code, *arguments], cwd=ROOT, **pipes)


@pytest.mark.parametrize(
    ("closed", "command", "status"),
    [
        ("stdout", ("sae_engine.cli", "--help"), 0),
        ("stdout", ("sae_engine.cli", "estimators"), 0),
        ("stdout", ("sae_engine.cli", *DRAW[:-1], "280", "--csv"), 0),
        ("stderr", ("sae_engine.cli", "run", "none.sae"), 2),
        ("stdout", ("sae_gui.app", "--version"), 0),
        ("stderr", ("sae_gui.app", "none.sae", "--bulletin", "b.pdf"), 2),
    ],
)
def test_a_closed_pipe_does_not_change_the_status(closed, command, status):
    with started(*command) as process:
        getattr(process, closed).close()
        process.stdin.close()
        other = (process.stderr if closed == "stdout" else process.stdout).read()
    assert process.returncode == status, other
    assert b"rror" not in other


def test_a_redirected_message_is_in_utf_8():
    process = started("sae_gui.app", "s.sae", "--bulletin", "b.doc", "--language", "hi")
    assert "बुलेटिन" in process.communicate(timeout=120)[1].decode()
