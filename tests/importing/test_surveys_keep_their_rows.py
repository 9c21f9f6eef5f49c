"""A column of ones and zeros adds up by chance all the way down, and proves nothing."""

import numpy as np
import pandas as pd

from sae_engine.importing import read_pasted, read_table
from tests.helpers import SEASON


def test_the_seasons_households_raise_no_doubt():
    table = read_table(SEASON / "households.xlsx")
    assert (len(table), table.layout.doubts) == (750, ())


def test_no_household_of_a_random_survey_is_dropped_or_doubted():
    for seed in range(100):
        generator = np.random.default_rng(seed)
        count = 10 * int(generator.integers(5, 120))
        area = generator.gamma(2, 0.6, count).round(2) + 0.1
        crop = generator.normal(35, 6, count).round(1)
        columns = {
            "Village": [f"V{at // 10}pur" for at in range(count)],
            "Household No": np.arange(count) % 10 + 1,
            "Area": area.round(2),
            "Production": (area * crop).round(1),
            "Yield": crop,
            "KCC": (generator.random(count) < generator.uniform(0.2, 0.8)).astype(int),
        }
        table = read_pasted(pd.DataFrame(columns).to_csv(sep="\t", index=False))
        assert (len(table), table.layout.doubts) == (count, ()), seed
