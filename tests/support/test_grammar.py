"""Hindi nouns turn oblique before a postposition, and nowhere else."""

import pytest

from sae_engine.core.nouns import Noun
from sae_engine.support import Locale, counted, in_locale, listing, tr, tr_count


@pytest.fixture(autouse=True)
def hindi():
    with in_locale(Locale.of("hi")):
        yield


@pytest.mark.parametrize(
    ("word", "one", "many"),
    [
        ("village", "गाँव", "गाँवों"),
        ("unit", "इकाई", "इकाइयों"),
        ("tehsil", "तहसील", "तहसीलों"),
        ("district", "ज़िले", "ज़िलों"),
        ("person", "व्यक्ति", "व्यक्तियों"),
        ("county", "काउंटी", "काउंटियों"),
        ("municipality", "नगरपालिका", "नगरपालिकाओं"),
        ("gram panchayat", "ग्राम पंचायत", "ग्राम पंचायतों"),
        ("विकास खण्ड", "विकास खण्ड", "विकास खण्डों"),
        ("गाँवों", "गाँवों", "गाँवों"),
        ("hamlet", "hamlet", "hamlets"),
    ],
)
def test_a_noun_before_a_postposition(word, one, many):
    assert tr("{noun} में", noun=Noun(word).one) == f"{one} में"
    assert tr("{noun} का योग", noun=Noun(word).counted(100_000)) == f"1,00,000 {many} का योग"


def test_a_noun_elsewhere_stays_direct():
    villages = Noun("village").counted(3)
    assert tr("{a} हैं; {a} केवल; {a}, पर {a} पर।", a=villages) == (
        "3 गाँव हैं; 3 गाँव केवल; 3 गाँव, पर 3 गाँवों पर।"
    )
    assert tr("{name} में", name="गाँव") == "गाँव में"


def test_the_case_reaches_the_noun_that_ends_a_phrase():
    about = tr("about {units}", units=Noun("village").counted(40))
    assert tr("Visit {units}", units=about) == "लगभग 40 गाँवों का सर्वेक्षण करें"
    assert tr("{rows} में", rows=counted(2, "unit")) == "2 इकाइयों में"
    assert tr("{rows} में", rows=tr_count("{count:,} row", "{count:,} rows", 2)) == "2 पंक्तियों में"


def test_a_list_beside_a_noun_keeps_its_short_form():
    text = tr("{areas} में: {names}", areas=Noun("block").many, names=listing(list("abcdefghijkl")))
    assert text.brief == "ब्लॉकों में: a, b, c और 9 अन्य"


def test_english_has_no_cases():
    with in_locale(Locale()):
        assert tr("Visit {units}", units=Noun("ग्राम").counted(2)) == "Visit 2 ग्राम"
