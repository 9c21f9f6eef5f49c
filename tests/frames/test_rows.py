from tests.helpers import AREA, OFFICE, PROPERTY, SMALL, estimators


def test_rows_are_left_out_only_when_asked_and_never_silently(sae, write):
    path = write(SMALL | {"y": [2, 5, None, 9, 9, 14]})
    found = sae.csv("compare", path, "--y", "y", "--n", 3, "--leave-out-incomplete")
    assert set(found.N) == {5}
    assert "no value in row 4" in sae.err


def test_domains_are_dropped_renamed_and_merged(sae):
    found = sae.csv(
        "compare",
        *PROPERTY,
        "--drop",
        8,
        "--rename",
        "1=North",
        "--rename",
        "2=north",
        "--rename",
        "3=10",
        *estimators("direct-mean"),
    )
    assert dict(zip(found.domain, found.N, strict=True)) == {
        "4": 38,
        "5": 56,
        "6": 41,
        "7": 15,
        "10": 32,
        "North": 73,
    }
    assert found.domain.tolist()[-2:] == ["10", "North"]


def test_a_mistyped_domain_is_pointed_out(sae):
    sae("compare", OFFICE / "clean.csv", *AREA, "--drop", "Kerru", "--replicates", 0)
    assert "no area “Kerru” (perhaps Keru)" in sae.err


def test_a_domain_written_once_for_its_group_points_to_filling_down(sae, write):
    path = write({"d": ["a", "", "", "", "b", "", "", ""], "y": [3, 9, 4, 1, 8, 2, 7, 5], "x": 2})
    flags = ("compare", path, "--y", "y", "--domain", "d")
    assert "fill that column down" in sae.fails(*flags)
    assert set(sae.csv(*flags, "--fill-down", "d").N) == {4}
