"""Encodings, separators and quotation marks."""

import pytest

from sae_engine.importing import ImportOptions, read_table
from sae_engine.support.problems import InputError
from sae_engine.support.progress import CancelledError


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", "Bogotá Göttingen Besançon Ñuble"),
        ("cp1250", "Łódź Gdańsk Poznań Białystok Częstochowa"),
        ("cp1251", "Москва Новгород Казань Самара Ростов"),
        ("cp1253", "Αθήνα Θεσσαλονίκη Πάτρα Λάρισα Ηράκλειο"),
        ("cp1254", "Eskişehir Muğla Diyarbakır Çankırı Şanlıurfa"),
        ("cp1256", "القاهرة الإسكندرية الجيزة أسوان المنصورة"),
        ("cp932", "さいたま市 横浜市 名古屋市 つくば市 いわき市"),
        ("cp850", "Bogotá Göttingen Besançon Localité"),
        ("mac-roman", "Bogotá Göttingen Besançon Localité"),
        ("utf-16-le", "गाँव Keru"),
        ("utf-16-be", "गाँव Keru"),
        ("utf-32", "गाँव Keru"),
    ],
)
def test_encodings_are_detected(read_bytes, encoding, names):
    text = "Town,y\n" + "".join(f"{name},7\n" for name in names.split())
    assert read_bytes(text.encode(encoding)).text("Town").tolist() == names.split()


def test_a_guessed_encoding_is_noted_and_can_be_changed(read_bytes):
    table = read_bytes("Town,y\nPlzeò,7\n".encode("cp1252"))
    assert "was assumed" in table.notes[0]
    assert table.reread(ImportOptions(encoding="cp1250")).text("Town")[0] == "Plzeň"


@pytest.mark.parametrize(
    "data",
    [
        b"a;y\rp,q;1,5\rr;2,5\r",
        b'sep=|\r\na|y\r\n"p|q"|1.5\r\nr|2.5\r\n\x1a',
        b'a, y\n"p, q", "1.5"\nr, 2.5',
        b'a  y\n"p q"   1.5\n r  2.5\n',
        b'a\ty\n"Old" town\t1.5\n5" gauge\t2.5\n',
        b"a,y\np,1.5,\nr,2.5,\n,,\n",
        b"y\n1,5\n2,5\n",
        b"Area, by village, 2024\n\na;y\np;1,5\nr;2,5\n",
    ],
)
def test_separators(read_bytes, data):
    assert read_bytes(data).numbers("y").tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"", "empty-file"),
        (b"\xef\xbb\xbf \r\n,,\r\n", "empty-file"),
        (b"Village,x,y\n", "empty-file"),
        (b'a,y\n"p,1\nq,2\nr,3\n', "open-quote"),
        (b'a,y\n"p,1\nq,2\n"r,3\ns,4\n', "open-quote"),
        (b'v,c,y\np,K,1\nq,",2\nr,",3\ns,L,4\n', "open-quote"),
        (b"a,y\n" + b"p,1\n" * 2000 + b"\0" * 500, "damaged-file"),
        (bytes(range(256)) * 4, "damaged-file"),
        ("a,y\nगाँव,1\nगाँव".encode()[:-1], "bad-encoding"),
        (b"%PDF-1.7", "unsupported-format"),
        (b"\n" * 10_000_001, "too-large"),
        (b"a," * 20_000, "too-large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read_bytes, data, name):
    with pytest.raises(InputError) as caught:
        read_bytes(data)
    assert caught.value.problem.name == name


def test_an_address_on_two_lines_is_one_cell(read_bytes):
    assert len(read_bytes(b'address,c,y\n"12, Fort Road, Keru\nJodhpur",K,1\nq,L,2\n')) == 2


def test_columns_lined_up_with_spaces(read_bytes):
    table = read_bytes(
        b"Crop statement\n"
        b"Village     Area last    y\n"
        b"Ram Pura           12   13\n"
        b"Bor                14\n"
        b"Cas                     15\n"
        b"Dol Kalan         110   16\n"
    )
    assert table.text("Village").tolist() == ["Ram Pura", "Bor", "Cas", "Dol Kalan"]
    assert table.text("Area last").tolist() == ["12", "14", "", "110"]
    assert table.text("y").tolist() == ["13", "", "15", "16"]


def test_a_header_one_cell_short_of_every_row_is_not_trusted(read_bytes):
    with pytest.raises(InputError, match="more cells than headers"):
        read_bytes(b"x,y,d\n1,12,13,a\n2,14,15,a\n3,16,19,b\n").numbers("y")


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_table(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="is a folder"):
        read_table(tmp_path)


@pytest.mark.parametrize("name", ["clean.csv", "merged-and-totals.xlsx"])
def test_reading_can_be_cancelled(office, name):
    def watch(share, doing):
        if doing == "Reading rows":
            raise CancelledError

    with pytest.raises(CancelledError):
        read_table(office / name, watch=watch)
