"""SPECs: an estimator's id with its constants, as in `synthetic-factor:alpha=3,r=1`.

A constant is a number, a word, one number for each domain in their order (`-0.9;-0.8`), or one for
each by name (`{"Keru": -0.9, "Luni": -0.8}`).
"""

import difflib
import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sae_engine.estimators.registry import ESTIMATORS
from sae_engine.estimators.shared.estimator import (
    NEEDS_TRUTH,
    OPTIMAL,
    Constant,
    Constants,
    Estimator,
)
from sae_engine.support import InputError, either, later, listing, name_key, tr

Value = float | str | tuple[float, ...] | dict[str, float]

_WORDS = {
    *(later("estimated"), later("optimal"), later("auto"), later("pooled"), later("smoothed")),
    *(later("size"), later("plain"), later("arcsine"), later("all"), later("yes"), later("no")),
    *(later("formula"), later("bootstrap"), later("as-set"), later("head-count")),
    *(later("poverty-gap"), later("mean"), later("ratio"), later("product"), later("power")),
    *(later("exponential"), later("log"), later("factor"), later("walsh"), later("dual")),
    *(later("two-auxiliary"), later("general-exponential")),
}
"""The words that a label translates. A SPEC itself is the same in every language."""
_ASSIGNMENT = re.compile(r'\s*([\w-]+)\s*=\s*(\{(?:"(?:\\.|[^"\\])*"|[^"}])*\}|[^,]*?)\s*(?:,|$)')


@dataclass(frozen=True, eq=False)
class Spec:
    """An estimator with the constants that the user set."""

    text: str
    estimator: Estimator
    constants: dict[str, Value]

    @property
    def complete(self) -> dict[str, Value]:
        """Every constant: the user's, and the defaults of the rest."""
        return {c.name: self.constants.get(c.name, c.default) for c in self.estimator.constants}

    @property
    def needs_truth(self) -> bool:
        """Whether a constant comes from the whole population's y."""
        return OPTIMAL in self.complete.values()

    @property
    def is_random(self) -> bool:
        """Whether its results depend on the seed."""
        constants = self.estimator.constants
        return self.estimator.is_random or any(
            self.complete[c.name] in c.random_words for c in constants
        )

    @property
    def label(self) -> str:
        """Its name for people, with the constants that were set."""
        shown = [
            _in_words(constant, self.constants[constant.name])
            for constant in self.estimator.constants
            if constant.name in self.constants
        ]
        details = "; ".join(
            filter(None, [", ".join(shown), tr(NEEDS_TRUTH) if self.needs_truth else ""])
        )
        return self.estimator.label + (f" ({details})" if details else "")

    def bound(self, domains: tuple[str, ...]) -> Constants:
        """Every constant, with the per-domain ones as arrays in the order of `domains`."""
        return {name: self._for(domains, name, value) for name, value in self.complete.items()}

    def _for(self, domains: tuple[str, ...], name: str, value: Value) -> Any:
        where = f"{self.estimator.label}: {name}"
        if isinstance(value, dict):
            by_key = {name_key(domain): number for domain, number in value.items()}
            if absent := [domain for domain in domains if name_key(domain) not in by_key]:
                raise _bad(
                    tr(
                        "{constant} has no value for {domains}. Give one for each area.",
                        constant=where,
                        domains=listing(absent),
                    )
                )
            return np.array([by_key[name_key(domain)] for domain in domains])
        if isinstance(value, tuple):
            if len(value) != len(domains):
                raise _bad(
                    tr(
                        "{constant} has {given} values. Give 1, or {domains}: one for each.",
                        constant=where,
                        given=len(value),
                        domains=len(domains),
                    )
                )
            return np.array(value)
        return value


def parse_spec(text: str) -> Spec:
    """Read a SPEC, or say what is wrong with it."""
    name, _, rest = text.partition(":")
    estimator = ESTIMATORS.get(name.strip().lower())
    if estimator is None:
        near = difflib.get_close_matches(name.strip().lower(), ESTIMATORS, cutoff=0.4)
        sentences = (
            tr("There is no estimator “{name}”.", name=name),
            tr("The nearest are {names}.", names=listing(near)) if near else "",
            tr("“sae estimators” lists them all."),
        )
        raise InputError("unknown-estimator", " ".join(filter(None, sentences)), "estimators")
    known = {constant.name: constant for constant in estimator.constants}
    constants, rest, place = {}, rest.strip(), 0
    while place < len(rest):
        found = _ASSIGNMENT.match(rest, place)
        key = found[1].lower() if found else ""
        if found is None or key not in known or key in constants:
            takes = (
                tr("It takes {names}, once each, as name=value.", names=listing(list(known)))
                if known
                else tr("It has none.")
            )
            fault = tr("“{text}” does not set a constant.", text=rest[place:])
            raise _bad(f"{estimator.label}: {fault} {takes}")
        constants[key], place = _value(estimator, known[key], found[2]), found.end()
    return Spec(text, estimator, constants)


def spec_text(estimator_id: str, constants: Mapping[str, Value]) -> str:
    """The SPEC that `parse_spec` reads back to the same constants."""

    def written(value: Value) -> str:
        if isinstance(value, dict):
            return json.dumps(value, ensure_ascii=False)
        if isinstance(value, tuple):
            return ";".join(map(written, value))
        return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")

    settings = ",".join(f"{name}={written(value)}" for name, value in constants.items())
    return f"{estimator_id}:{settings}" if settings else estimator_id


def _value(estimator: Estimator, constant: Constant, text: str) -> Value:
    word = text.lower().removeprefix(f"{constant.name}-")
    if word in constant.words:
        return word
    try:
        if not constant.by_domain:
            return _number(constant, text.replace("−", "-"))
        if text.startswith("{"):
            return {
                domain: _number(constant, number) for domain, number in json.loads(text).items()
            }
        numbers = tuple(_number(constant, part.replace("−", "-")) for part in text.split(";"))
        return numbers if len(numbers) > 1 else numbers[0]
    except (ValueError, TypeError, OverflowError):
        choices = either(constant.choices)
        raise _bad(
            tr(
                "{estimator}: {constant} cannot be “{text}”. Use {choices}.",
                estimator=estimator.label,
                constant=constant.name,
                text=text[:60],
                choices=choices,
            )
        ) from None


def _number(constant: Constant, given: Any) -> float:
    number = float(given)
    allowed = constant.bounds[0] <= number <= constant.bounds[1] and math.isfinite(number)
    if not (constant.numeric and allowed) or (constant.positive and number <= 0):
        raise ValueError(given)
    return number


def _in_words(constant: Constant, value: Value) -> str:
    if isinstance(value, str):
        return f"{constant.symbol} {tr(value) if value in _WORDS else value}"
    if isinstance(value, float):
        return f"{constant.symbol} = {value:.6g}".replace("-", "−")
    return tr("{symbol} by area", symbol=constant.symbol)


def _bad(message: str) -> InputError:
    return InputError("bad-constant", message, "estimators")
