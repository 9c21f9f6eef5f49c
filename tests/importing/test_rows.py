"""Which rows are units. In each sheet, `x` starts a line to be left out and `?` one in doubt."""

import pytest

from sae_engine.importing import ImportOptions, read_pasted, read_table

SHEETS = {
    "totals in any column and language": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,Keru total,,235,31
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x Sub-total,,,291,40
        05,Eka,Osian,90,11
      x ,,योग,90,11
        06,Fal,Pal,70,15
        07,Gar,Pal,75,16
      x ,कुल योग,Pal,999,99
      x ,Average,,108.7,16.1""",
    "unlabelled subtotals": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,,,235,31
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x ,,Luni,291,40
        05,Eka,Osian,90,11
      x ,,,90,11
      x ,,,616,82""",
    "subtotals named after their group": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,Keru,,235,31
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x ,Luni,,291,40""",
    "subtotals that look like any unit": """
        Village,Circle,x,y
        Ara,Keru,110,12
        Bor,Keru,125,19
      x Keru,Keru,235,31
        Cas,Luni,140,17
        Dol,Luni,151,23
        Eka,Luni,90,11
      x Luni,Luni,381,51
      x Jodhpur,Jodhpur,616,82""",
    "totals above their groups": """
        Code,Village,Circle,x,y
      x ,,,526,71
      x ,,Keru,235,31
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,,Luni,291,40
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
        05,Eka,Luni,0,0
        06,Fal,Luni,0,0""",
    "an abstract under an unsorted list": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Cas,Luni,140,17
        03,Bor,Keru,125,19
        04,Dol,Luni,151,23

      x ,,Keru,235,31
      x ,,Luni,291,40""",
    "a total with a serial number": """
        No,Village,x,y
        1,Ara,110,12
        2,Bor,125,19
        3,Cas,140,17
      x 4,Total,375,48""",
    "villages that sound like totals": """
        Code,Village,Circle,x,y
        01,Totalpur,Keru,110,12
        02,Kuldhara,Keru,125,19
      ? 03,Total,Keru,140,17
        04,कुलधरा,Luni,151,23
        05,All Saints,Luni,90,11
        06,योगपुर,Luni,70,15
      ? 07,Total,Luni,75,16""",
    "such villages without codes": """
        Village,Circle,x,y
        Ara,Keru,110,12
      ? Total,Keru,125,19
        Totalpur,Luni,140,17
        Mean Well,Luni,151,23
      ? Soma,Luni,90,11""",
    "a stale total without codes": """
        Village,x,y
        Ara,110,12
        Bor,125,19
        Cas,140,17
      x Total,380,50""",
    "a remark that speaks of totals": """
        Village,Circle,x,y,Remark
        Ara,Keru,110,12,
        Bor,Keru,125,0,total loss
        Cas,Luni,140,17,""",
    "a summary table": """
        Circle,N,Mean y,Mean x,Correlation
        Keru,39,12.5,110.2,0.81
        Luni,44,19.1,125.9,0.77
        Pal,32,17.3,140.4,0.9
      x All circles,115,16.4,124.6,0.85""",
    "a summary table that ends with its district": """
        Circle,N,Mean y
        Keru,439,12.5
        Luni,344,19.1
        Pal,532,17.3
        Osian,351,14.2
      x Jodhpur,1666,15.7""",
    "one so small that its last row may add up by chance": """
        Circle,N,Mean y
        Keru,39,12.5
        Luni,44,19.1
        Pal,32,17.3
        Osian,51,14.2
      ? Jodhpur,166,15.7""",
    "direct estimates and their overall row": """
        Circle,Estimate,Variance
        Keru,12.5,2.2
        Luni,19.1,3.1
        Pal,17.3,2.8
      x Total,16.4,0.9""",
    "a field sheet not yet filled in": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,
        02,Bor,Keru,125,
        03,Cas,Luni,140,
        04,Dol,Luni,151,23
        05,,,,""",
    "a sample with most values blank": """
        Village,y
        Ara,
        Bor,19
        Cas,
        Dol,
        Eka,""",
    "units with gaps": """
        Code,Village,Circle,x,y
        01,Ara,Keru,1,2
        02,Bor,Keru,2,1
        03,Cas,,3,3
        04,,Luni,151,23
      ? ,,Luni,77,5
        05,Eka,Luni,90,11
      ? ,Fal,,,
        07,Gar,Luni,75,16""",
    "pages of a printed list": """
      x Crop statement,,,,
        Code,Village,Circle,x,y
      x (1),(2),(3),(4),(5)
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x Page 1,,,,

      x Crop statement,,,,
      x CODE,Village,Circle,x,y
      x (1),(2),(3),(4),(5)
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x -----,-----,-----,-----,-----
      x Source:,Land records,,,
      x 1,Figures for Luni are provisional,,,

      x Prepared by,,,Checked by,""",
    "bare column numbers": """
        Village,x,y
      x 1,2,3
        Ara,110,12
        Bor,125,19""",
    "numbers that only might be column numbers": """
        a,b,c
      ? 1,2,3
        2,9,4
        3,5,8""",
    "group headings": """
        Code,Village,x,y
      x Keru,,,
        01,Ara,110,12
        02,Bor,125,19
      x ,Luni,,
        03,Cas,140,17
        04,Dol,151,23""",
    "headings told by their subtotals": """
        Village,x,y
      x Keru,,
        Ara,110,12
        Bor,125,19
      x Total,235,31
      x Luni,,
        Cas,140,17
        Dol,151,23
      x Total,291,40""",
    "names that may be headings or units without data": """
        Village,x,y
      ? Ara,,
        Bor,125,19
        Cas,140,17
      ? Dol,,
        Eka,90,11""",
    "a second table": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
        05,Eka,Luni,90,11

      x Circle,x,y,,
      x Keru,235,31,,
      x Luni,381,51,,""",
    "round figures that happen to add up": """
        y,x,d
        10,20,a
        20,40,a
        30,60,a
        40,80,b
      ? 100,200,b""",
    "totals with dashes and odd spellings": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x -,T O T A L,-,230,30
      x ,Brought forward,,235,31
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x -,-,-,291,40
      x ,GrandTotal,,526,71
      ? ,No. of villages,,4,4""",
    "a row of means closing each region": """
        Region,Circle,Estimate,Variance
        North,Keru,10,2
        North,Luni,20,3
      x North,Total,15,1
        South,Pal,45,3
        South,Osian,16.1,2.5
      x South,Total,30,1""",
    "numbering with gaps, and repeated by itself": """
        No,Village,Circle,x,y
      x 1,2,4,5,7
        1,Ara,Keru,110,12
        2,Bor,Keru,125,19
        3,Cas,Luni,140,17
      x (1),(2),(4),(5),(7)
        4,Dol,Luni,151,23""",
    "a last unit with a remark for figures": """
        Village,Circle,x,y,Remark
        Ara,Keru,110,12,
        Bor,Luni,125,19,
        Cas,Luni,140,17,

        Dol,Luni,,,not visited due to flood water""",
    "a census list, with coded totals at two levels above their villages": """
        Code,Name,Circle,x,y
      x 100,Jodhpur,Jodhpur,1527,272
      x 110,Keru,Keru,1236,231
        111,Ara,Keru,1111,212
        112,Bor,Keru,125,19
      x 120,Luni,Luni,291,41
        121,Cas,Luni,140,17
        122,Dol,Luni,151,24
      x 200,Pali,Pali,618,97
      x 210,Bali,Bali,618,97
        211,Eka,Bali,317,52
        212,Fal,Bali,301,45""",
    "unmarked subtotals among rates, under a labelled total": """
        Name,Area,Yield,Rain,Share
        Ara,110.3,1.2,310,12
        Bor,125.1,1.9,290,14
      x Keru,235.4,1.6,301,13
        Cas,140.5,1.7,410,21
        Dol,151.2,2.3,380,25
      x Luni,291.7,2.1,396,23
      x Total,527.1,1.8,350,18""",
    "unmarked subtotals, one of them mistyped": """
        Name,x,y
        Ara,111,12
        Bor,125,19
      x Keru,236,31
        Cas,140,17
        Dol,151,24
      x Luni,291,41
        Eka,317,52
        Fal,301,45
      ? Bali,681,79
        Gar,213,33
        Hol,104,29
      x Pal,317,62""",
    "unmarked subtotals, the very first mistyped": """
        Name,x,y
        Ara,111,12
        Bor,125,19
      ? Keru,263,13
        Cas,140,17
        Dol,151,24
      x Luni,291,41
        Eka,317,52
        Fal,301,45
      x Bali,618,97""",
    "unmarked subtotals of figures that were rounded afterwards": """
        Name,x
        Ara,11104
        Bor,12517
      x Keru,23622
        Cas,14093
        Dol,15128
        Eka,9351
      x Luni,38571""",
    "a lone subtotal that lacks its code": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      ? ,Keru,Keru,235,31
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
        05,Eka,Luni,70,11""",
    "a district called Jumla": """
        Code,District,x,y
        61,Humla district,110,12
        62,Dolpa district,125,19
        63,Mugu district,140,17
      ? 64,Jumla district,151,23""",
    "one of its villages without code or name": """
        Code,Village,District,x,y
        01,Ara,Humla,110,12
        02,Bor,Humla,125,19
        03,Cas,Jumla,140,17
        04,Dol,Jumla,151,23
        05,Eka,Jumla,90,11
      ? ,,Jumla,70,15""",
    "divisions among districts, told by their sizes alone": """
        District,N,Mean
        Ara,21,12.5
        Bor,25,19.1
      ? Ajmer,46,16.1
        Cas,14,17.3
        Dol,19,14.2
      ? Kota,33,15.5""",
    "an abstract with serial numbers, under a header worded afresh": """
        No,Village,x,y
        1,Ara,110,12
        2,Bor,125,19
        3,Cas,140,17
        4,Dol,151,23
        5,Eka,93,11

      x Sl,Circle,x,y
      x 1,Keru,235,31
      x 2,Luni,384,51""",
    "shares, parts and statistics after totals": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,Total,Keru,235,31
      x ,Irrigated,Keru,70,9
      x ,% to district,Keru,44.7,43.7
        03,Cas,Luni,140,17
        04,Dol,Luni,151,23
      x ,Total,Luni,291,40
      x ,Irrigated,Luni,81,14
      x ,S.D.,,17.9,4.6""",
    "a unit without its code after a total": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,Total,Keru,235,31
      ? ,Cas,Luni,140,17
        04,Dol,Luni,151,23""",
    "unlabelled means": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
        02,Bor,Keru,125,19
      x ,,Keru,117.5,15.5
        03,Cas,Luni,140,17
        04,Dol,Luni,151,24
      x ,,Luni,145.5,20.5""",
    "the state among direct estimates": """
        No,District,Estimate,Variance
        1,Keru,12.5,2.2
        2,Luni,19.1,3.1
        3,Pal,17.3,2.8
      x ,State,16.4,0.9""",
    "the state by its name": """
        No,District,Estimate,Variance
      ? ,Rajasthan,16.4,0.9
        1,Keru,12.5,2.2
        2,Luni,19.1,3.1
        3,Pal,17.3,2.8""",
    "a stale grand total with a serial number": """
        No,Village,x,y
        1,Ara,110,12
        2,Bor,125,19
        3,Cas,140,17
      x 4,Grand Total,590,148""",
    "a village with a word for total in its name, and no code": """
        Code,Village,Circle,x,y
        01,Ara,Keru,110,12
      ? ,कुल पहाड़,Keru,125,19
        03,Cas,Keru,140,17
        04,Dol,Luni,151,23
        05,Eka,Luni,90,11""",
    "average as a grade": """
        Crop,x,y
        Average,110,12
        Good,125,19
        Good,140,17
        Average,151,23
        Average,90,11
        Poor,70,15
        Poor,75,16""",
    "unsampled villages called Mandal": """
        Village,Circle,y
        Ara,Keru,12
        Mandal,Keru,
        Cas,Luni,47
        Mandal,Luni,
        Dol,Luni,23
        Eka,Luni,11""",
    "numbering with lettered parts": """
        No,Village,x,y,z
      x 1,2,3,4(a),4(b)
        1,Ara,110,12,3
        2,Bor,125,19,8""",
    "a header of years, repeated in other words": """
        Village,Circle,2022,2023
        Ara,Keru,110,12
        Bor,Keru,125,19
      x Name of village,Circle,2022,2023
        Cas,Luni,140,17
        Dol,Luni,151,23""",
    "a line cut short": """
        Village,x,y
        Ara,110,12
        Bor,125,19
      ? Cas,14""",
}


def lines_of(name):
    return [(line[6:7], line[8:]) for line in SHEETS[name].splitlines()[1:]]


@pytest.mark.parametrize("name", SHEETS)
def test_rows_are_told_apart(name):
    lines = lines_of(name)
    table = read_pasted("\n".join(text for _, text in lines))
    marked = {sign: [row for row, line in enumerate(lines) if line[0] == sign] for sign in "x?"}
    assert [remark.row for remark in table.layout.left_out] == marked["x"]
    assert [remark.row for remark in table.layout.doubts] == marked["?"]
    assert len(table) == sum(bool(text) for _, text in lines) - len(marked["x"]) - 1
    for row in marked["x"] + marked["?"]:
        assert f"row {row + 1} “" in " ".join(table.notes)


def test_headings_become_a_column():
    table = read_pasted("Village,x\nCircle: Keru,\nAra,1\nBor,2\nCircle: Luni,\nCas,3")
    assert table.columns == ("Village", "x", "Circle")
    assert table.text("Circle").tolist() == ["Keru", "Keru", "Luni"]


@pytest.mark.parametrize(
    "text",
    [
        "Crops\nCircle: Keru\nNo,Village,x\n1,Ara,7\n2,Bor,5\nCircle: Luni\nNo,Village,x\n1,Cas,9",
        "No,Village,x\nCircle,Keru,\n1,Ara,7\n2,Bor,5\nCircle,Luni,\n1,Cas,9",
        "No,Village,x\nA,Circle: Keru,\n1,Ara,7\n2,Bor,5\nB,Circle: Luni,\n1,Cas,9",
        "Village,x\nCircle: Keru,\nAra,\nBor,5\nCircle: Luni,\nCas,",
    ],
)
def test_other_ways_of_heading_a_group(text):
    assert read_pasted(text).text("Circle").tolist() == ["Keru", "Keru", "Luni"]


def test_a_rare_ditto_mark_in_a_long_list():
    circles = ["do" if row == 77 else f"C{row // 100}" for row in range(2000)]
    table = read_pasted("Circle,y\n" + "\n".join(f"{circle},1" for circle in circles))
    assert table.text("Circle")[77] == "C0"


def test_doubtful_headings_become_a_column_once_left_out():
    text = "\n".join(
        text for _, text in lines_of("names that may be headings or units without data")
    )
    table = read_pasted(text, ImportOptions(leave_out=(2, 5)))
    assert table.text("Group heading").tolist() == ["Ara", "Ara", "Dol"]


def test_blanks_are_filled_down_only_when_asked():
    table = read_pasted("Circle,Village,y\nKeru,Ara,1\n,Bor,\nLuni,Cas,3\n,Dol,4")
    assert table.labels("Circle").codes.tolist() == [0, -1, 1, -1]
    assert "fill that column down" in table.notes[-1]
    table = table.reread(ImportOptions(fill_down=("circle",)))
    assert table.text("Circle").tolist() == ["Keru", "Keru", "Luni", "Luni"]
    assert table.text("y").tolist() == ["1", "", "3", "4"]


def test_ditto_marks_repeat_the_cell_above():
    table = read_pasted("Village,Circle,y\nAra,Keru,1\nBor,-do-,2\nCas,Luni,3\nDol,〃,4")
    assert table.text("Circle").tolist() == ["Keru", "Keru", "Luni", "Luni"]
    assert len(table.notes) == 2


def test_subtotals_inside_a_merged_group(write_xlsx):
    rows = [["Circle", "Village", "y"], ["Keru", "Ara", 21], [None, "Bor", 32], [None, "Total", 53]]
    rows += [["Luni", "Cas", 44], [None, "Dol", None], [None, "Total", 44]]
    table = read_table(write_xlsx(rows, ["A2:A4", "A5:A7"]))
    assert table.text("Village").tolist() == ["Ara", "Bor", "Cas", "Dol"]
    assert table.text("Circle").tolist() == ["Keru", "Keru", "Luni", "Luni"]
