"""A season on the command line, under Wine and on Linux, which must agree."""

import csv
import io
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd

from launcher.environment import ROOT, say
from tools.windows.trial.wine import Wine, expect

VILLAGES, FIELD = ROOT / "data/invented-villages.csv", ROOT / "data/invented-field.csv"
CODE, LAST, NOW = "Village code", "Wheat 2024-25", "Wheat 2025-26"
COMPARE = ("--y", LAST, "--x", "Wheat 2023-24", "--domain", "Circle", "--replicates", "200")
DRAW = ("--id", CODE, "--domain", "Circle", "--x", LAST, "--y", NOW, "--n", "114")
DESIGNS = ("srswor", "stratified", "systematic", "pps")
TOLERANCE = 1e-7
STUDY = "रबी 2026.sae"


def run_season(wine: Wine, installed: Path, folder: Path) -> None:
    """Compare, draw, fill in the teams' sheets, estimate, and save `STUDY` in the folder."""

    def on_both(*words: str | Path, files: tuple[str, ...] = ()) -> list[pd.DataFrame]:
        command = (*words, "--csv")
        linux = subprocess.run(
            [sys.executable, "-m", "sae_engine.cli", *command],
            cwd=folder,
            env={"PYTHONPATH": str(ROOT)},
            capture_output=True,
            check=True,
        )
        windows = wine.run(installed / "sae.exe", *command, *files, folder=folder)
        rows = [line for line in windows.splitlines() if not line.startswith("Note: ")]
        expect(all(rows), "the CSV has no empty lines")
        texts = "\n".join(rows), linux.stdout.decode()
        return [pd.read_csv(io.StringIO(text), float_precision="round_trip") for text in texts]

    def agree(what: str, windows: pd.DataFrame, linux: pd.DataFrame) -> None:
        pd.testing.assert_frame_equal(windows, linux, rtol=TOLERANCE, atol=TOLERANCE, obj=what)
        say(f"  {what}: {len(linux)} rows agree with Linux's.")

    agree("compare", *on_both("compare", VILLAGES, *COMPARE))
    for design in DESIGNS:
        sheets = ("--split-by", "Tehsil", "--out", "दल.xlsx") if design == DESIGNS[-1] else ()
        windows, linux = on_both("draw", VILLAGES, *DRAW, "--design", design, files=sheets)
        expect(windows[CODE].equals(linux[CODE]), f"{design} draws the same villages as on Linux")
        agree(f"draw {design}", windows, linux)
    _fill_in(sorted(folder.glob("दल*.xlsx")))
    agree("estimate", *on_both("estimate", "दल*.xlsx", files=("--save", STUDY, "--out", "r.xlsx")))
    expect(openpyxl.load_workbook(folder / "r.xlsx").sheetnames, "the workbook opens")


def write_hindi_bulletin(wine: Wine, installed: Path, folder: Path) -> None:
    """Write the season's bulletin, and read its text back with Poppler."""
    program, hindi = installed / "sae-workbench.exe", ("--language", "hi")
    wine.run(program, STUDY, "--bulletin", "बुलेटिन.pdf", *hindi, folder=folder)
    text = subprocess.check_output(["pdftotext", folder / "बुलेटिन.pdf", "-"]).decode()
    expect("बुलेटिन" in text and "विश्वसनीय" in text, "the bulletin's Hindi can be copied")
    refusal = wine.run(program, STUDY, "--bulletin", "b.doc", *hindi, folder=folder, status=2)
    expect("बुलेटिन" in refusal, "a redirected message is in Hindi letters")


def _fill_in(sheets: list[Path]) -> None:
    expect(len(sheets) == 5, "each tehsil has a field sheet")
    with FIELD.open(encoding="utf-8") as file:
        wheat = {row[CODE]: float(row[NOW]) for row in csv.DictReader(file)}
    for path in sheets:
        book = openpyxl.load_workbook(path)
        head, *lines = book.worksheets[0].rows
        names = [cell.value for cell in head]
        for line in lines:
            line[names.index(NOW)].value = wheat[str(line[names.index(CODE)].value)]
        book.save(path)
