import io

import numpy as np
import pandas as pd
import pytest

from sae_engine.cli import main


class Command:
    """The `sae` command, run in this process."""

    def __init__(self, capsys):
        self._capsys = capsys

    def __call__(self, *arguments, status=0):
        code = main([str(argument) for argument in arguments])
        self.out, self.err = self._capsys.readouterr()
        assert code == status, self.err
        return self.out

    def csv(self, *arguments):
        printed = io.StringIO(self(*arguments, "--csv"))
        return pd.read_csv(printed, dtype={"domain": str}, keep_default_na=False, na_values=[""])

    def fails(self, *arguments):
        """The one line that bad input prints."""
        assert self(*arguments, status=2) == ""
        assert len(self.err.splitlines()) == 1
        return self.err


@pytest.fixture
def sae(capsys):
    return Command(capsys)


@pytest.fixture
def write(tmp_path):
    """Save a frame, or a dict of columns, as a CSV file."""

    def save(columns, name="data.csv"):
        pd.DataFrame(columns).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return save


@pytest.fixture
def quiet():
    """For tests below `run_study`, where an undefined value is NaN by design."""
    with np.errstate(all="ignore"):
        yield
