"""Number formats, colours and heat scales."""

import numpy as np
import pytest

from sae_engine.core.report import BAD, CAUTION, GOOD
from sae_engine.export import palette
from sae_engine.export.number_formats import number_format, number_text
from sae_engine.export.scales import SHADES, heat_scale


@pytest.mark.parametrize(
    ("values", "kind", "texts"),
    [
        ([1234567.8, 2500.2], "number", ["1,234,568", "2,500"]),
        ([12.3456, 45.6, 0.00042], "number", ["12.35", "45.60", "0.00042"]),
        ([0.012345, 0.0456], "number", ["0.0123", "0.0456"]),
        ([5000.5, 7000.5, 3e-12, 2e18], "number", ["5,000", "7,000", "3.00e-12", "2.00e+18"]),
        ([3, 1200], "count", ["3", "1,200"]),
        ([16.54, -0.001], "percent", ["16.5", "0.0"]),
        ([0.9512, 0.00034], "share", ["95.1%", "0.034%"]),
        ([np.nan, np.inf, -np.inf, 0], "number", ["–", "∞", "-∞", "0"]),
    ],
)
def test_digits_follow_the_magnitudes(values, kind, texts):
    shown = number_format(np.array(values, dtype=float), kind)
    assert [shown.text(value) for value in values] == texts


def test_any_number_reads_back_close_to_its_value():
    generator = np.random.default_rng(0)
    values = generator.normal(size=500) * 10.0 ** generator.integers(-20, 20, 500)
    shown = number_format(values)
    for value in values:
        assert float(shown.text(value).replace(",", "")) == pytest.approx(value, rel=0.05, abs=0)
        assert float(number_text(value).replace(",", "")) == pytest.approx(value, rel=0.05, abs=0)


@pytest.mark.parametrize("dark", [False, True])
def test_thirty_series_differ_and_tones_are_legible(dark):
    def luminance(code):
        return np.dot((np.array(palette.channels(code)) / 255) ** 2.2, [0.2126, 0.7152, 0.0722])

    assert len({palette.series_colour(index, dark) for index in range(30)}) == 30
    for tone in (GOOD, CAUTION, BAD):
        low, high = sorted(map(luminance, palette.tone_colours(tone, dark)))
        assert (high + 0.05) / (low + 0.05) > 4.5


def test_a_wild_value_does_not_flatten_a_heat_scale():
    values = np.append(np.linspace(5, 20, 99), [1e9, np.nan])
    scale = heat_scale(values)
    assert (scale.log, scale.open_above) == (False, True)
    assert len(set(scale.steps(values))) == SHADES + 1
    assert scale.marks()[-1][0].startswith("≥")


def test_orders_of_magnitude_get_a_log_scale():
    values = np.array([0, 1, 100, 10_000.0])
    scale = heat_scale(values)
    assert scale.log
    assert scale.steps(values).tolist() == [0, 0, SHADES // 2, SHADES - 1]


@pytest.mark.parametrize("values", [[0, 0], [7, 7], [np.nan], [-3, 0, 2], [np.inf, 1], [-1, 0]])
def test_every_heat_scale_has_some_width(values):
    scale = heat_scale(np.array(values, dtype=float))
    assert scale.low < scale.high
    assert scale.steps(np.array(values, dtype=float)).max() <= SHADES
    assert len(scale.marks()) >= 2
