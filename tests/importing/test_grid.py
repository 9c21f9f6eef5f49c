"""Bare grids of counts."""

import numpy as np
import pytest

from sae_engine.importing import ImportOptions, read_pasted, read_table

GRID = ImportOptions(grid=True)


@pytest.mark.parametrize(
    "text",
    [
        "0,0,5\n1,0,0\n0,7,0",
        "Teal in 1992\n\n0,0,5\n1,0,0\n0,7,0\n\nSource: aerial count",
        "V1,V2,V3\n0,0,5\n1,0,0\n0,7,0",
        "1,2,3\n0,0,5\n1,0,0\n0,7,0",
        ",1,2,3\n1,0,0,5\n2,1,0,0\n3,0,7,0",
        ",0,1,2\n0,0,0,5\n1,1,0,0\n2,0,7,0",
        "row,A,B,C\n3,0,0,5\n2,1,0,0\n1,0,7,0",
        "A,0,0,5\nB,1,0,0\nC,0,7,0",
        ",A,B,C,Total\nr1,0,0,5,5\nr2,1,0,0,1\nr3,0,7,0,7\nTotal,1,7,5,13",
        ",Total,A,B,C\nTotal,13,1,7,5\nr1,5,0,0,5\nr2,1,1,0,0\nr3,7,0,7,0",
        "0  0  5\n1  0  0\n0  7  0",
    ],
)
def test_headings_are_not_counts(text):
    table = read_pasted(text, GRID)
    assert table.numbers("count").tolist() == [0, 0, 5, 1, 0, 0, 0, 7, 0]
    assert table.numbers("row").tolist() == [1, 1, 1, 2, 2, 2, 3, 3, 3]
    assert table.numbers("column").tolist() == [1, 2, 3] * 3


def test_unlabelled_margins_are_not_counts():
    table = read_pasted("0,3,40,43\n2,14,0,16\n25,0,1,26\n27,17,41,85", GRID)
    assert table.numbers("count").tolist() == [0, 3, 40, 2, 14, 0, 25, 0, 1]


def test_sparse_counts_are_not_margins():
    assert len(read_pasted("0,0,0\n1,0,1\n0,0,0\n1,0,1", GRID)) == 12


def test_blanks_keep_their_place_and_mean_zero_only_when_told(write_xlsx):
    table = read_table(write_xlsx([[None, None, 5], [], [2, None, None]]), GRID)
    assert np.isnan(table.numbers("count")).sum() == 7
    table = table.reread(ImportOptions(grid=True, markers={"": "zero"}))
    assert table.numbers("count").tolist() == [0, 0, 5, 0, 0, 0, 2, 0, 0]


def test_a_grid_is_recognised_but_not_assumed():
    table = read_pasted("0,0,5\n1,0,0\n0,7,0")
    assert table.looks_like_grid
    assert table.columns == ("Column A", "Column B", "Column C")
    assert not read_pasted("row,column,x,y\n1,1,0,0\n1,2,0,0\n2,1,0,4").looks_like_grid
