"""Rows that the study asks for are units, though they add up rows that it does not ask for."""

from collections.abc import Mapping, Sequence

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import Verdicts
from sae_engine.importing.layout.totals import find_totals
from sae_engine.importing.values.labels import read_labels
from sae_engine.support import name_key

SUMS = ("total", "sum")


def take_back_asked(body: Body, verdicts: Verdicts, asked: Mapping[str, Sequence[str]]) -> None:
    """`asked` has the wanted values, by the `name_key` of their header.

    A crop group is a sum of crops, but no sum of the rows that name that same group.
    """
    found = verdicts.doubts | verdicts.left_out
    sums = [row for row, reason in found.items() if reason in SUMS]
    columns = {at: asked[key] for at, h in body.headers.items() if (key := name_key(h)) in asked}
    if not sums or not columns:
        return
    rows = np.union1d(verdicts.remaining(body.rows), sums)
    summing, unit = np.isin(rows, sums), ~np.isin(rows, list(verdicts.left_out))
    wanted, by_name, scattered = np.ones(len(rows), bool), np.zeros(len(rows), bool), False
    for at, values in columns.items():
        labels = read_labels("", body.sheet.columns[at].take(rows))
        keys = set(map(name_key, values))
        codes = [code for code, name in enumerate(labels.names) if name_key(name) in keys]
        own = np.isin(labels.codes, codes)
        wanted &= own
        by_name |= own & ~np.isin(labels.codes, labels.codes[unit])  # No unit has this value.
        # A run of rows is a group with its subtotal, which a look at the run alone might miss.
        scattered |= int(np.sum(np.diff(own, prepend=False) & own)) > len(codes)
    back = set(rows[wanted & by_name].tolist())
    if scattered and (wanted & summing).any():
        alone = Verdicts()
        find_totals(Body(body.sheet, rows[wanted], body.headers, body.decimal), alone)
        back |= set(rows[wanted & summing].tolist()) - alone.left_out.keys() - alone.doubts.keys()
    for row in back:
        verdicts.left_out.pop(row, None)
        verdicts.doubts.pop(row, None)
