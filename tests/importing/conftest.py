"""Small files made on the spot, and the office files."""

from pathlib import Path

import openpyxl
import pytest

from sae_engine.importing import ImportOptions, read_table


@pytest.fixture(scope="session")
def office():
    return Path(__file__).parents[1] / "office-files"


@pytest.fixture
def read_bytes(tmp_path):
    def read(data, name="table.csv", **options):
        (tmp_path / name).write_bytes(data)
        return read_table(tmp_path / name, ImportOptions(**options))

    return read


@pytest.fixture
def write_xlsx(tmp_path):
    def write(rows, merges=(), finish=lambda book: None):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for merge in merges:
            book.active.merge_cells(merge)
        finish(book)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return write
