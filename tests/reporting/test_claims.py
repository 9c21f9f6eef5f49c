"""Changes and ranks are claimed only where the sample can tell, and alike in every place."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sae_engine.core.reasons import PUBLISH
from sae_engine.reporting.bulletin.figures import changes
from sae_engine.reporting.bulletin.sentences import points
from tests.helpers import estimators, report_of, section


@pytest.fixture
def report(sae, write, tmp_path):
    """Thirty blocks are up by a tenth. The first one's sampled villages have not changed."""
    rng, block = np.random.default_rng(1), np.arange(1200) // 40
    last = rng.uniform(50, 150, 1200)
    now = last * np.where(block == 0, 1, rng.normal(1.1, 0.1, 1200))
    data = pd.DataFrame({"d": np.char.mod("B%02d", block), "Rice 2023": last, "Rice 2024": now})
    file = write(data.assign(**{"Rice 2024": data["Rice 2024"][::8]}))
    flags = ("--y", "Rice 2024", "--x", "Rice 2023", "--domain", "d", *estimators("auto"))
    return report_of(sae, tmp_path, "estimate", file, *flags)


def test_a_borrowed_rise_is_no_clear_change_in_the_bulletin_or_on_the_change_sheet(report):
    findings, sheet = report.findings[0], section(report, "Change").tables[0]
    blocks = findings.levels[0]
    assert blocks.flag[0] == PUBLISH
    assert blocks.lower[0] > blocks.last[0]
    assert (changes(blocks)[0], sheet["verdict"][1]) == (0, "Cannot tell")
    claimed = [*changes(findings.whole), *changes(blocks)]
    assert (sheet["verdict"] == "Up").tolist() == [way == 1 for way in claimed]
    assert sum(claimed) > 10
    assert "since 2023" in [each.label for each in report.overviews[0].figures]


def test_results_saved_without_claims_go_by_their_intervals(report):
    assert changes(replace(report.findings[0].levels[0], changes=None))[0] == 1


@pytest.mark.parametrize(
    ("lowest", "highest", "words"),
    [
        (50, 400, "the highest figure shown is for B29 (400), and the lowest for B00 (50)."),
        (100, 200, "B29 (200) is among the highest, and B00 (100) among the lowest."),
        (100, 400, "is for B29 (400). B00 (100) is among the lowest."),
        (50, 200, "B29 (200) is among the highest. The lowest is for B00 (50)."),
    ],
)
def test_an_area_is_the_highest_only_if_it_stands_clear_of_the_next(report, lowest, highest, words):
    findings, values = report.findings[0], np.array([lowest, *np.linspace(105, 195, 28), highest])
    blocks = replace(findings.levels[0], estimate=values, lower=values - 10, upper=values + 10)
    assert words in " ".join(points(replace(findings, levels=(blocks,)), ""))
