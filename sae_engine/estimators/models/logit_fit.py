"""The logistic model with a normal domain effect, by adaptive quadrature and Newton's method."""

import numpy as np

from sae_engine.designs.blocks.block import Block
from sae_engine.estimators.models import linear
from sae_engine.support import Floats, finite

_MOST_STEPS = 25
_LARGEST_LOGIT = 60.0


class LogitFit:
    """logit p = x′β + σ b_a, with b_a standard normal, fitted to each replicate.

    The score and the information are the complete data's, averaged over each domain's b by
    Gauss-Hermite nodes about its mode (Louis 1982).
    """

    def __init__(self, block: Block, terms: Floats, y: Floats) -> None:
        self._block, self._y, self._tally = block, y, block.tally(block.layout.domains)
        squares = linear.weighted_products(np.concatenate([terms, y[None]]), np.ones(1))
        self.used = linear.solve(squares).used
        self._scale = np.where(
            self.used, np.sqrt(np.einsum("kkr->kr", squares)[:-1] / y.shape[1]), np.inf
        )
        self._terms = terms / self._scale[:, :, None]
        self._beta, self._mode = np.zeros(self.used.shape), np.zeros(block.shape)
        self._sigma = np.zeros(len(y))
        for _ in range(4):
            self._beta += self._plain_step()
        self._sigma += 0.6
        # A large domain's b is nearly normal, and few nodes then give all the precision there is.
        nodes = np.polynomial.hermite_e.hermegauss(13 if y.shape[1] < 50 * block.shape[1] else 5)
        moving = np.ones(len(y), bool)
        for _ in range(_MOST_STEPS):
            step = self._step(*nodes) * moving
            self._beta += step[:-1]
            self._sigma = abs(self._sigma + step[-1])
            wild = ~(abs(self._line()).max(axis=1) < _LARGEST_LOGIT)
            moving &= (abs(step).max(axis=0) > 1e-6) & ~wild
            if not moving.any():
                break
        self.failed = moving | wild | (self._sigma > 10) | (np.ptp(y, axis=1) == 0)
        self._find_modes(self._line())
        self.coefficients, self.spread = self._beta / self._scale, self._sigma**2
        self.effects = self._sigma[:, None] * self._mode
        self.fitted = expit(self._line() + self._tally.at_units(self.effects))

    def _line(self) -> Floats:
        return np.einsum("kri,kr->ri", self._terms, self._beta)

    def _plain_step(self) -> Floats:
        fitted = expit(self._line())
        weights = np.maximum(fitted * (1 - fitted), 1e-9)
        columns = np.concatenate([self._terms, ((self._y - fitted) / weights)[None]])
        return linear.solve(linear.weighted_products(columns, weights)).coefficients.clip(-4, 4)

    def _find_modes(self, line: Floats) -> Floats:
        """Move each b to its mode, and return the curvature there."""
        sigma, tally = self._sigma[:, None], self._tally
        for _ in range(30):
            self._block.checkpoint()
            fitted = expit(line + tally.at_units(sigma * self._mode))
            bend = 1 + sigma**2 * tally.sum(fitted * (1 - fitted))
            step = finite((sigma * tally.sum(self._y - fitted) - self._mode) / bend, 0.0)
            self._mode += step.clip(-1, 1)
            if abs(step).max() < 1e-4:
                break
        return bend

    def _step(self, nodes: Floats, masses: Floats) -> Floats:
        """Newton's step for (β, σ), kept uphill and short."""
        line, tally, y, terms = self._line(), self._tally, self._y, self._terms
        reach = nodes[:, None, None] / np.sqrt(self._find_modes(line))
        effects, signs, logs, scores, spreads = self._mode + reach, 2 * y - 1, [], [], []
        for node, mass, effect in zip(nodes, masses, effects, strict=True):
            self._block.checkpoint()
            right = expit(signs * (line + tally.at_units(self._sigma[:, None] * effect)))
            logs.append(
                np.log(mass) + (node**2 - effect**2) / 2 + tally.sum(np.log(right + 1e-300))
            )
            left = signs * (1 - right)
            own = [tally.sum(left * term) for term in terms]
            scores.append([*own, own[0] * effect])
            spreads.append(right * (1 - right))
        shares = np.exp(logs - np.max(logs, axis=0))
        shares /= shares.sum(axis=0)
        by_node = np.array(scores)
        mean = np.einsum("qra,qkra->kra", shares, by_node)
        by_node -= mean
        information = -np.einsum("qkra,qlra->rkl", by_node * shares[:, None], by_node)
        plain, times_effect = np.zeros((2, *y.shape))
        for share, effect, spread in zip(shares, effects, spreads, strict=True):
            plain += tally.at_units(share) * spread
            times_effect += tally.at_units(share * effect) * spread
            information[:, -1, -1] += (share * effect**2 * tally.sum(spread)).sum(axis=1)
        information[:, :-1, :-1] += linear.weighted_products(terms, plain).T
        across = np.einsum("kri,ri->rk", terms, times_effect)
        information[:, :-1, -1] += across
        information[:, -1, :-1] += across
        sizes, axes = np.linalg.eigh(finite(information, 0.0))
        along = np.einsum("rkl,kr->rl", axes, finite(mean.sum(axis=2), 0.0)) / np.maximum(
            abs(sizes), 1e-9
        )
        step = np.einsum("rkl,rl->kr", axes, along)
        return step / np.maximum(np.maximum(abs(step).max(axis=0) / 3, abs(step[-1]) / 0.5), 1)


def expit(logit: Floats) -> Floats:
    """1/(1 + e^−t)."""
    return 1 / (1 + np.exp(-logit))
