"""Tables that give the same figures at several levels, as census abstracts do."""

from itertools import product

import numpy as np

from sae_engine.importing.layout.agreement import HINT, PROOF, agreeing_digits, smallest_part
from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import MixedLevel, Verdicts
from sae_engine.importing.values.labels import Labels, read_labels
from sae_engine.importing.values.marker_words import names_a_total, only_names_a_summary
from sae_engine.support import Flags, Ints, name_key, sum_by
from sae_engine.support.vocabulary import mentions, ranks, words_of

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
    candidates = {
        at: labels
        for at in (body.labels if body.figures else ())
        if at not in (*body.numeric, *body.naming)
        and 1 < len(set(map(name_key, body.samples[at]))) <= _MOST_LEVELS
        and len((labels := read_labels("", body.sheet.columns[at].take(rows))).names) > 1
        and len(labels.names) <= _MOST_LEVELS
    }
    totals = {at: _called_totals(labels) for at, labels in candidates.items()}
    everything = np.ones(len(rows), bool)
    left = everything.copy()
    # One column's levels hide another's where only blocks, say, have rows for Total, Rural and
    # Urban. So each is tried again without the others' totals, and among the rows that are left.
    for again in (False, True):
        for at, labels in list(candidates.items()):
            header = body.headers[at]
            bare = ~np.any([~everything, *(totals[k] for k in totals if k != at)], 0)
            views = [left] if again else [everything, bare]
            tried = (view for view in views if view is everything or not view.all())
            seen = (_above(header, labels, body, rows, view) for view in tried)
            if not (above := set[int]().union(*seen)):
                continue
            finest = tuple(name for code, name in enumerate(labels.names) if code not in above)
            asked = set(map(name_key, chosen.get(name_key(header), ())))
            units = tuple(name for name in labels.names if name_key(name) in asked) or finest
            others = [code for code, name in enumerate(labels.names) if name not in units]
            left &= ~np.isin(labels.codes, others)
            found.append(MixedLevel(header, labels.names, finest, units))
            del candidates[at]
    verdicts.leave_out(rows[~left], "level")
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


def _is_called_total(name: str) -> bool:
    return names_a_total(name) and only_names_a_summary(name)


def _called_totals(labels: Labels) -> Flags:
    return np.array([*map(_is_called_total, labels.names), False])[labels.codes]


def _rank(name: str) -> int:
    """How fine a level is, by its name or its last word, as in `CD block`; −1 if unknown."""
    return _RANKS.get(name_key(name), _RANKS.get("".join(words_of(name)[-1:]), -1))


def _above(header: str, labels: Labels, body: Body, rows: Ints, among: Flags) -> set[int]:
    """The values whose rows add up to as much as the more numerous rows of some others."""
    ranks = [*map(_rank, labels.names)]
    if mentions(header, "level") and min(ranks) >= 0:
        return {code for code, rank in enumerate(ranks) if rank < max(ranks)}
    if not among.any():
        return set()
    values, codes, count = body.amounts(rows[among]), labels.codes[among] + 1, len(labels.names)
    sums = sum_by(codes, values.T, count + 1)[:, 1:].T
    terms = sum_by(codes, np.abs(np.sign(values.T)), count + 1)[:, 1:].T.astype(int)
    sizes = np.bincount(codes, minlength=count + 1)[1:]
    subsets = np.array(list(product((0, 1), repeat=count)))
    part, above, set_aside = smallest_part(values), set(), set(labels.codes[~among].tolist())
    for code, name in enumerate(labels.names):
        if not sizes[code]:
            continue
        parts = subsets[(subsets[:, code] == 0) & (subsets @ sizes > sizes[code])]
        own = sums[code] * (parts @ terms > terms[code])
        digits = agreeing_digits(own, parts @ sums, parts @ terms, part)
        # Sums of many rows are alike in their first digits anyway.
        evidence = (digits - np.log10(sizes[code])).clip(0).sum(1) - np.log10(digits.size or 1)
        likely = _is_called_total(name) or (code in set_aside and len(set_aside) < count)
        if (evidence >= (HINT if likely else PROOF)).any():
            above.add(code)
    return above if any(sizes[code] > 1 for code in above) else set()
