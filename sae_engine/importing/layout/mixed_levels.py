"""Tables that give the same figures at several levels, as census abstracts do."""

from itertools import product

import numpy as np

from sae_engine.importing.layout.agreement import HINT, PROOF, agreeing_digits, smallest_part
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import MixedLevel, Verdicts
from sae_engine.importing.values.labels import Labels, read_labels
from sae_engine.importing.values.marker_words import names_a_total, only_names_a_summary
from sae_engine.support import Ints, name_key, sum_by
from sae_engine.support.vocabulary import mentions, ranks

_MOST_LEVELS = 7
_ROWS_SEEN = 60
_RANKS = ranks("level_rank")


def find_levels(
    body: Body, verdicts: Verdicts, chosen: dict[str, tuple[str, ...]]
) -> list[MixedLevel]:
    """Keep one level of each column that mixes them: the user's, by header, or else the finest."""
    rows, found = verdicts.remaining(body.rows), []
    for at in body.naming:
        rows = rows[body.filled(at)[rows]]
    for at in body.labels if body.figures else ():
        if (
            at in (*body.numeric, *body.naming)
            or not 1 < len(set(map(name_key, body.samples[at]))) <= _MOST_LEVELS
        ):
            continue
        header = body.headers[at]
        labels = read_labels(header, body.sheet.columns[at].take(rows))
        if not 1 < len(labels.names) <= _MOST_LEVELS:
            continue
        if not (above := _above(header, labels, body, rows)):
            continue
        finest = tuple(name for code, name in enumerate(labels.names) if code not in above)
        asked = set(map(name_key, chosen.get(name_key(header), ())))
        units = tuple(name for name in labels.names if name_key(name) in asked) or finest
        others = [code for code, name in enumerate(labels.names) if name not in units]
        verdicts.leave_out(rows[np.isin(labels.codes, others)], "level")
        found.append(MixedLevel(header, labels.names, finest, units))
    return found


def strands(body: Body, verdicts: Verdicts, levels: list[MixedLevel]) -> list[Ints]:
    """Where each place has a row for each kind, such as Rural and Urban: the rows of each kind.

    Each kind is a table of its own, with totals of its own.
    """
    rows, kept = verdicts.remaining(body.rows), {level.column for level in levels}
    for at in body.labels if body.figures else ():
        column, header = body.sheet.columns[at], body.headers[at]
        first = [*map(name_key, column.shown(rows[:_ROWS_SEEN]))]
        count = len(set(first))
        in_turn = len(first) > 2 * count and first[count:] == first[:-count]
        if at not in body.numeric and 1 < count <= _MOST_LEVELS and (in_turn or header in kept):
            labels = read_labels(header, column.take(rows))
            return [rows[labels.codes == code] for code in range(len(labels.names))][:_MOST_LEVELS]
    return []


def _above(header: str, labels: Labels, body: Body, rows: Ints) -> set[int]:
    """The values whose rows add up to as much as the more numerous rows of some others."""
    ranks = [_RANKS.get(name_key(name), -1) for name in labels.names]
    if mentions(header, "level") and min(ranks) >= 0:
        return {code for code, rank in enumerate(ranks) if rank < max(ranks)}
    values, count = body.amounts(rows), len(labels.names)
    sums = sum_by(labels.codes + 1, values.T, count + 1)[:, 1:].T
    terms = sum_by(labels.codes + 1, np.abs(np.sign(values.T)), count + 1)[:, 1:].T.astype(int)
    sizes = np.bincount(labels.codes + 1, minlength=count + 1)[1:]
    subsets = np.array(list(product((0, 1), repeat=count)))
    part, above = smallest_part(values), set()
    for code, name in enumerate(labels.names):
        parts = subsets[(subsets[:, code] == 0) & (subsets @ sizes > sizes[code])]
        own = sums[code] * (parts @ terms > terms[code])
        digits = agreeing_digits(own, parts @ sums, parts @ terms, part)
        # Sums of many rows are alike in their first digits anyway.
        evidence = (digits - np.log10(sizes[code])).clip(0).sum(1) - np.log10(digits.size or 1)
        called = names_a_total(name) and only_names_a_summary(name)
        if (evidence >= (HINT if called else PROOF)).any():
            above.add(code)
    return above if any(sizes[code] > 1 for code in above) else set()
