"""Draw blocks of samples, run the estimators on them, and keep only running sums."""

import os
import threading
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.reasons import PUBLISH
from sae_engine.core.study import Release
from sae_engine.designs.blocks.block import Block
from sae_engine.designs.blocks.layout import Level
from sae_engine.designs.blocks.tally import runs_down
from sae_engine.designs.seeding import generator
from sae_engine.designs.simple import Design
from sae_engine.estimators.larger_areas import added_up
from sae_engine.estimators.plan import Plan
from sae_engine.jobs.release import Evidence, Verdict, judge, judge_larger
from sae_engine.support import CancelledError, Floats, Ints, Watch, tr, unwatched

DEFINED, ERRORS, SQUARES, FOURTHS, INTERVALS, COVERED, ESTIMATED_MSE, WIDTHS = range(8)
PUBLISHED, PUBLISHED_COVERED, PUBLISHED_WRONG = range(8, 11)

_Tier = tuple[Level | None, Floats]
"""Larger areas, or None for the domains; and their true values."""
_UNITS_IN_A_BLOCK = 2**19
_KEPT_VALUES = 200_000


@dataclass(eq=False)
class Totals:
    """What is kept of a simulation. Its size does not grow with the replicates."""

    replicates: int
    sums: Floats
    """The sums named above × estimators × domains."""
    brown: Floats
    """For each estimator, how many samples the model check could judge, and how many it failed."""
    first_errors: Floats
    """Estimate − truth in the first samples, for spreads and ties: estimators × R × domains."""
    populations: int = 1
    """How many were sampled from. `first_errors` has as many samples of each, one after another."""


def block_size(design: Design) -> int:
    """Replicates in a block: enough that threads seldom wait for the interpreter's lock.

    It depends on the design alone, so neither threads nor estimators change the samples.
    """
    width = max(design.size, 4 * len(design.layout.cell_starts), len(design.layout) // 32)
    return min(max(_UNITS_IN_A_BLOCK // width, 1), 8192)


def simulate(
    design: Design,
    plans: Sequence[Plan],
    replicates: int,
    seed: int,
    limits: Release | None = None,
    watch: Watch = unwatched,
    threads: int | None = None,
    levels: Sequence[Partition] = (),
) -> Totals:
    """Run every plan on the same samples. Blocks are merged in order, whatever the threads do.

    Given the limits for release, each sample's error bars and flags are tested too. The sums
    of each level's larger areas follow those of the domains.
    """
    domains, size = len(design.layout.domains), block_size(design)
    kept = min(replicates, 1000, max(100, _KEPT_VALUES // domains))
    totals = Totals(
        replicates,
        np.zeros((_sum_count(limits), len(plans), domains + sum(map(len, levels)))),
        np.zeros((len(plans), 2)),
        np.empty((len(plans), kept, domains), np.float32),
    )
    stop, population = threading.Event(), design.population
    tiers: list[_Tier] = [(None, population.truth)]
    tiers += [(design.layout.level(areas), population.truth_of(areas)) for areas in levels]
    _keep_freed_memory()

    def checkpoint() -> None:
        if stop.is_set():
            raise CancelledError

    def run(start: int) -> tuple[Floats, Floats]:
        rng = generator(seed, start // size)
        block = design.block(design.draw(rng, min(size, replicates - start)))
        block.checkpoint, block.seed = checkpoint, int(rng.integers(2**63))
        try:
            with np.errstate(all="ignore"):
                return _sum_block(block, plans, tiers, limits, totals.first_errors[:, start:])
        finally:
            block.release()

    workers, starts = threads or min(os.cpu_count() or 1, 4), range(0, replicates, size)
    pending: deque[Future[tuple[Floats, Floats]]] = deque()
    with ThreadPoolExecutor(workers) as pool, np.errstate(all="ignore"):
        try:
            for merged in range(len(starts)):
                ahead = starts[merged + len(pending) : merged + 2 * workers]
                pending.extend(pool.submit(run, start) for start in ahead)
                oldest = pending.popleft()
                watch(merged / len(starts), tr("Simulating"))
                while not wait([oldest], timeout=0.05).done:
                    watch(merged / len(starts), tr("Simulating"))
                sums, brown = oldest.result()
                totals.sums += sums
                totals.brown += brown
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return totals


def _sum_count(limits: Release | None) -> int:
    return INTERVALS if limits is None else PUBLISHED_WRONG + 1


def _keep_freed_memory() -> None:
    """Free one large array, so that glibc reuses a block's memory and does not map it afresh.

    Its threshold for returning memory to the system follows the largest piece freed, up to 32 MB.
    """
    np.empty(31 * 2**20, np.uint8)


def _sum_block(
    block: Block, plans: Sequence[Plan], tiers: list[_Tier], limits: Release | None, kept: Floats
) -> tuple[Floats, Floats]:
    replicates, brown = block.shape[0], np.zeros((len(plans), 2))
    sums = [np.empty((_sum_count(limits), len(plans), len(truth))) for _, truth in tiers]
    error = np.empty(block.shape, order="F" if runs_down(*block.shape) else "C")
    keep = min(kept.shape[1], replicates)
    for place, plan in enumerate(plans):
        block.checkpoint()
        estimates, estimator, check = plan.estimate(block), plan.spec.estimator, None
        own, truth = sums[0][:, place], tiers[0][1]
        np.subtract(estimates.value, truth, out=error)
        if keep:
            kept[place, :keep] = error[:keep]
        if limits is not None:
            evidence = Evidence(block.direct.count, block.known.sizes)
            verdict = judge(estimator, estimates, block, evidence, limits)
            own[INTERVALS:] = _interval_sums(verdict, truth)
            if check := verdict.check:
                brown[place] = np.isfinite(check.chance).sum(), check.rejects.sum()
        _sum_errors(error, own)
        for larger, (level, truth) in zip(sums[1:], tiers[1:], strict=True):
            assert level is not None
            if limits is None:
                added = added_up(estimator, estimates, block, level.groups)
            else:
                evidence = Evidence(block.counts(level), level.sizes, level=level)
                added, verdict = judge_larger(plan, estimates, block, evidence, limits, check)
                larger[INTERVALS:, place] = _interval_sums(verdict, truth)
            _sum_errors(added.value - truth, larger[:, place])
    return np.concatenate(sums, axis=2) if len(sums) > 1 else sums[0], brown


def _sum_errors(error: Floats, sums: Floats) -> None:
    """Fill in the sums of the errors and of their powers. The errors are overwritten."""
    sums[DEFINED], sums[ERRORS] = len(error), error.sum(axis=0)
    if len(gaps := np.flatnonzero(~np.isfinite(sums[ERRORS]))):
        _leave_out_undefined(error, sums, gaps if 4 * len(gaps) < error.shape[1] else slice(None))
    error *= error
    sums[SQUARES], sums[FOURTHS] = error.sum(axis=0), np.einsum("ra,ra->a", error, error)


def _leave_out_undefined(error: Floats, sums: Floats, domains: Ints | slice) -> None:
    """Zero the undefined errors of some domains, so that they add nothing, and count them off."""
    some = error[:, domains]
    undefined = ~np.isfinite(some)
    np.copyto(some, 0.0, where=undefined)
    error[:, domains] = some
    sums[DEFINED, domains] -= undefined.view(np.uint8).sum(axis=0, dtype=np.int16)
    sums[ERRORS, domains] = some.sum(axis=0)


def _interval_sums(verdict: Verdict, truth: Floats) -> list[Floats]:
    given, slack = ~np.isnan(verdict.lower), 1e-13 * abs(truth)
    covered = (verdict.lower <= truth + slack) & (verdict.upper >= truth - slack)
    sized = [np.where(given, values, 0) for values in (verdict.mse, verdict.upper - verdict.lower)]
    published, wrong = verdict.flag == PUBLISH, abs(verdict.mean - truth) > abs(truth) / 3
    counted = (given, covered, *sized, published, published & covered, published & wrong)
    return [values.sum(axis=0, dtype=float) for values in counted]
