"""Finding and naming the columns."""

import pytest

from sae_engine.importing import ImportOptions, read_pasted, read_table
from sae_engine.support.problems import InputError

UNITS = "\nAra,Keru,110,12\nBor,Keru,125,19\nCas,Luni,140,17"


@pytest.mark.parametrize(
    ("head", "columns"),
    [
        ("Crop statement\n\nVillage,Circle,x,y", "Village|Circle|x|y"),
        ("District:,Jodhpur,Year:,2024\nVillage,Circle,x,y", "Village|Circle|x|y"),
        ("District,Jodhpur,Season,Kharif\n\nVillage,Circle,x,y\n", "Village|Circle|x|y"),
        ("Year,2024\nUnits,3\nRound,1\nVillage,Circle,x,y", "Village|Circle|x|y"),
        (",,,(in hectares)\nVillage,Circle,x,y", "Village|Circle|x|y"),
        (",Statement of area under crop,,\nVillage,Circle,x,y", "Village|Circle|x|y"),
        ("Village,Circle,Area,\n,,last,now", "Village|Circle|Area last|Area now"),
        (",,Area,\nVillage,Circle,last,now", "Village|Circle|Area last|Area now"),
        ("Village,Circle,Area,Area\n,,2023,2024", "Village|Circle|Area 2023|Area 2024"),
        ("Village,Circle,Area,Yield\n,,(ha),(kg)", "Village|Circle|Area (ha)|Yield (kg)"),
        ("गाँव,वृत्त,पिछला,अब\nVillage,Circle,x,y", "गाँव Village|वृत्त Circle|पिछला x|अब y"),
        ("Village,Circle,2023,2024", "Village|Circle|2023|2024"),
        ("Village,Circle,2022-23,2023-24", "Village|Circle|2022-23|2023-24"),
        ('Village,Circle,"Area\nlast",Total', "Village|Circle|Area last|Total"),
        (",Circle,Area,Area", "Column A|Circle|Area|Area (2)"),
        ("Village,Circle,N,n", "Village|Circle|N|n"),
        ("Crop statement\n", "Column A|Column B|Column C|Column D"),
    ],
)
def test_header_is_found(head, columns):
    table = read_pasted(head + UNITS)
    assert "|".join(table.columns) == columns
    assert table.numbers(table.columns[3]).tolist() == [12, 19, 17]


@pytest.mark.parametrize(
    "first", ["Zed,Pal,2015,1987", "Zed,Pal,Nil,-", "Zed,Pal,,", "Zed,Pal,not known,not known"]
)
def test_an_odd_first_unit_is_not_part_of_the_header(first):
    table = read_pasted(f"Village,Circle,x,y\n{first}{UNITS}")
    assert table.columns == ("Village", "Circle", "x", "y")
    assert len(table) == 4


def test_three_merged_rows_with_blank_columns_between(write_xlsx):
    rows = [
        ["Village", None, "Area", None, None, None],
        [None, None, "Kharif", None, "Rabi", None],
        [None, None, "last", "now", "last", "now"],
        ["Ara", None, 11, 25, 37, 49],
    ]
    table = read_table(write_xlsx(rows, ["A1:A3", "C1:F1", "C2:D2", "E2:F2"]))
    seasons = ("Area Kharif last", "Area Kharif now", "Area Rabi last", "Area Rabi now")
    assert table.columns == ("Village", *seasons)


def test_the_user_can_name_the_header_rows():
    assert read_pasted("a,b,c,d" + UNITS, ImportOptions(header_rows=(2,))).columns[0] == "Ara"
    assert len(read_pasted("a,b,c,d" + UNITS, ImportOptions(header_rows=()))) == 4
    with pytest.raises(InputError, match="Choose one from 1 to 4"):
        read_pasted("a,b,c,d" + UNITS, ImportOptions(header_rows=(9,)))


def test_columns_are_found_loosely():
    table = read_pasted("Village,Circle,Area now,Yield\n,,(ha),(kg)" + UNITS)
    assert table.find(" AREA  now(ha)") == table.find("area now") == "Area now (ha)"
    with pytest.raises(InputError, match="Did you mean “Circle”") as caught:
        table.text("Cirle", "domain")
    assert (caught.value.problem.name, caught.value.problem.setting) == ("missing-column", "domain")
    assert not table.is_numeric("Cirle")
