import numpy as np
import pytest

from sae_engine.support.rounding import supported, supported_place


@pytest.mark.parametrize(
    ("value", "half", "written"),
    [
        (85_380.4, 2_100, "85,400"),
        (85_380.4, 6_000, "85,000"),
        (28.664, 1.8, "28.7"),
        (0.012345, 0.0021, "0.0123"),
        (-0.04, 8, "0"),
        (2695.0000000001, 1e-10, "2,695"),
        (35.416667, 0, "35.417"),
        (1234.5, 0, "1,234.5"),
        (1200.0, float("nan"), "1,200"),
    ],
)
def test_figures_are_written_to_the_digit_that_their_error_supports(value, half, written):
    assert supported(value, half) == written


def test_the_last_digit_is_from_a_twentieth_to_a_half_of_the_standard_error():
    generator = np.random.default_rng(3)
    for error in 10 ** generator.uniform(-6, 9, 300):
        step = 10.0 ** supported_place(error * generator.uniform(1, 500), 2 * error)
        assert error / 20 < step <= error / 2
