"""Comparing, sorting and suggesting names."""

import pytest

from sae_engine.importing import table_from_columns
from sae_engine.support.names import look_alikes, name_key, natural_key


def test_keys_ignore_case_spacing_and_composition_only():
    assert name_key(" SÃO\u00a0 Tomé") == name_key("sa\u0303o tome\u0301")
    assert name_key("Ram Pura") == name_key("Rampura")
    assert len({name_key(name) for name in ("1 12", "11 2", "007", "7", "Tomé", "Tome")}) == 6


def test_natural_order():
    names = ["2", "10", "Block 2", "block 10", "Évora", "Faro"]
    assert sorted(names[3:] + names[1::-1] + names[2:3], key=natural_key) == names


def test_commonest_spelling_wins():
    labels = table_from_columns("t", {"d": ["KERU", "Keru ", " Keru", " "]}).labels("d")
    assert (labels.names, labels.codes.tolist()) == (("Keru",), [0, 0, 0, -1])


@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        ("Bisalpur", "Bislapur", True),
        ("Bisalpur", "Bisalpura", True),
        ("Tomé", "Tome", True),
        ("Luni-2", "Luny 2", True),
        ("Block 1", "Block 2", False),
        ("Zone A", "Zone B", False),
        ("Ward II", "Ward III", False),
        ("RJAB01", "RJAC01", False),
        ("Keru", "Luni", False),
    ],
)
def test_look_alikes(first, second, alike):
    assert look_alikes([first, second]) == [(first, second)] * alike
