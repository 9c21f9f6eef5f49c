"""Tables that give the same figures at several levels, as census abstracts do."""

import re
from itertools import combinations

import numpy as np

from sae_engine.importing.layout.body import Body
from sae_engine.importing.layout.decisions import MixedLevel, Verdicts
from sae_engine.importing.layout.total_arithmetic import ROUNDED, best_match
from sae_engine.importing.values.labels import Labels, read_labels
from sae_engine.importing.values.marker_words import only_names_a_summary
from sae_engine.support.arrays import Ints, sum_by
from sae_engine.support.names import name_key

_MOST_LEVELS = 7
_GLANCE = 4000
_HEADER = re.compile(r"\blevel\b|स्तर", re.I)
_FROM_THE_TOP = (
    "india country national",
    "state province",
    "district",
    "sub-district subdistrict tehsil block",
    "village town",
)
_RANKS = {word: rank for rank, words in enumerate(_FROM_THE_TOP) for word in words.split()}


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
        if len(labels.names) > _MOST_LEVELS or not (above := _above(header, labels, body, rows)):
            continue
        finest = tuple(name for code, name in enumerate(labels.names) if code not in above)
        asked = set(map(name_key, chosen.get(name_key(header), ())))
        units = tuple(name for name in labels.names if name_key(name) in asked) or finest
        others = [code for code, name in enumerate(labels.names) if name not in units]
        verdicts.left_out |= dict.fromkeys(rows[np.isin(labels.codes, others)].tolist(), "level")
        found.append(MixedLevel(header, labels.names, finest, units))
    return found


def _above(header: str, labels: Labels, body: Body, rows: Ints) -> set[int]:
    """The values whose rows add up to as much as the more numerous rows of some others."""
    ranks = [_RANKS.get(name_key(name), -1) for name in labels.names]
    if _HEADER.search(header) and min(ranks) >= 0:
        return {code for code, rank in enumerate(ranks) if rank < max(ranks)}
    if len(rows) > _GLANCE and not _some_are_larger(labels, body, rows):
        return set()
    values, count, above = np.nan_to_num(body.values(rows)).T, len(labels.names), set()
    sums = sum_by(labels.codes + 1, values, count + 1)[:, 1:].T
    sizes = np.bincount(labels.codes + 1, minlength=count + 1)[1:]
    for code, name in enumerate(labels.names):
        others = [other for other in range(count) if other != code]
        parts = [list(some) for n in range(1, count) for some in combinations(others, n)]
        parts = [some for some in parts if sizes[some].sum() > sizes[code]]
        if not parts:
            continue
        totals, terms = (np.array([of[some].sum(axis=0) for some in parts]) for of in (sums, sizes))
        match = best_match(sums[code], totals, terms, ROUNDED / 50)
        called = only_names_a_summary(name) or _HEADER.search(header)
        if match.beyond_chance or (called and match.telling and match.mostly):
            above.add(code)
    return above if any(sizes[code] > 1 for code in above) else set()


def _some_are_larger(labels: Labels, body: Body, rows: Ints) -> bool:
    """A quick look at a long table: a higher level has fewer rows, or larger figures."""
    sizes = np.bincount(labels.codes + 1)[1:]
    if sizes.max() > 1.2 * sizes.min():
        return True
    some = np.sort(np.random.default_rng(1).choice(len(rows), _GLANCE, replace=False))
    codes, values = labels.codes[some] + 1, abs(np.nan_to_num(body.values(rows[some]))).T
    means = sum_by(codes, values, len(sizes) + 1)[:, 1:] / np.bincount(
        codes, minlength=len(sizes) + 1
    )[1:].clip(1)
    return bool((means.max(axis=1) > 1.3 * means.min(axis=1)).any())
