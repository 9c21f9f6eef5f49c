"""What the command line does with a CSV for Excel, a wide grid, and a machine that runs short."""

import errno
import os
import subprocess
import sys

import openpyxl
import pandas as pd
import pytest

from sae_engine.cli import commands
from sae_engine.support.whole_files import replacing
from tests.helpers import OFFICE, PROPERTY, estimators

QUICK = ("--replicates", 0, *estimators("direct-mean"))


def test_a_csv_is_safe_to_open_in_excel(sae, write, tmp_path):
    data = pd.DataFrame({"d": ["=1+1", "=1+1", "बदायूँ", "बदायूँ"], "y": [-1, -2, -3, -5]})
    flags = ("compare", write(data), "--y", "y", "--domain", "d", "--n", 3, *QUICK)
    plain = sae.csv(*flags, "--out", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbfdesign,")
    found = pd.read_csv(tmp_path / "out.csv")
    assert (found.domain.tolist(), plain.domain[0]) == (["'=1+1", "बदायूँ"], "=1+1")
    assert found.truth.tolist() == [-1.5, -4]


def test_a_grid_wider_than_a_sheet_is_cut_and_says_so(sae, write, tmp_path):
    grid = pd.DataFrame({"row": 1, "column": range(1, 16_401), "y": [0, 0, 0, 1] * 4100})
    sae(
        "compare",
        write(grid),
        "--y",
        "y",
        "--design",
        "adaptive",
        *QUICK,
        "--out",
        tmp_path / "wide.xlsx",
    )
    book = openpyxl.load_workbook(tmp_path / "wide.xlsx")
    widest = max(book, key=lambda sheet: sheet.max_column)
    assert widest.max_column == 16_384
    assert any("Only the first 16,383 columns" in str(cell.value) for cell in widest["A"])


@pytest.mark.parametrize(
    ("error", "words"),
    [(MemoryError(), "out of memory"), (OSError(errno.ENOSPC, "No space left"), "No space left")],
)
def test_running_short_gives_a_message(sae, monkeypatch, error, words):
    def fail(*_):
        raise error

    monkeypatch.setattr(commands, "run_study", fail)
    assert words in sae.fails("compare", *PROPERTY, *QUICK)


@pytest.mark.skipif(sys.platform == "win32", reason="There a leftover goes by its age alone.")
def test_the_next_save_clears_up_after_a_kill(tmp_path):
    script = "import os, sys\nfrom sae_engine.support.whole_files import replacing\n"
    script += "with replacing(sys.argv[1]): os._exit(9)"
    subprocess.run(
        [sys.executable, "-c", script, tmp_path / "a"], cwd=OFFICE.parents[1], check=False
    )
    assert len(list(tmp_path.glob(".sae-*"))) == 1
    with replacing(tmp_path / "a") as first, replacing(tmp_path / "b"):
        assert first.exists()
    assert not list(tmp_path.glob(".sae-*"))


def test_a_file_held_for_a_moment_is_still_saved(tmp_path, monkeypatch):
    refusals, swap = [PermissionError()] * 2, os.replace

    def held(*paths):
        if refusals:
            raise refusals.pop()
        swap(*paths)

    monkeypatch.setattr(os, "replace", held)
    with replacing(tmp_path / "a") as temporary:
        temporary.write_text("kept")
    assert (tmp_path / "a").read_text() == "kept"
