"""Tables with a row for each case, estimator and domain."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.report import Column, Listing
from sae_engine.jobs.compare.cases import Case
from sae_engine.jobs.compare.comparison import Comparison
from sae_engine.jobs.compare.measures import Measures
from sae_engine.reporting.parts import number, stacked, text, texts
from sae_engine.support import Floats, name_key, tr

AMONG_PUBLISHED = ("published_coverage", "published_wrong")


class LongForm:
    """Lays a comparison's arrays end to end."""

    def __init__(self, comparison: Comparison) -> None:
        self.comparison, known = comparison, comparison.population.known
        self._shape = (len(comparison.cases), comparison.listed, len(known.names))
        totals = comparison.study.reading.totals and not comparison.study.columns.per
        self.of_totals = totals
        self.scale = self.by_domain(known.sizes if totals else np.ones(len(known.sizes)))
        """What turns a mean into the unit that is shown."""

    def by_domain(self, values: Floats) -> Floats:
        return np.broadcast_to(values, self._shape).ravel()

    def of(self, pick: Callable[[Case, Measures], Floats]) -> Floats:
        """One value from each case and its measures, for the user's estimators."""
        found = zip(self.comparison.cases, self.comparison.measures, strict=True)
        return np.concatenate(
            [
                np.broadcast_to(pick(case, m), m.mse.shape)[: self._shape[1]].ravel()
                for case, m in found
            ]
        )

    def measure(self, name: str) -> NDArray[Any]:
        return self.of(lambda _, measures: getattr(measures, name))

    def theory(self, name: str) -> Floats:
        return self.of(lambda case, _: getattr(case.theory, name))

    def by_entry(self, key: str, title: str, words: list[str]) -> Column:
        return text(key, title, np.repeat(texts(words), self._shape[2]))

    def keys(self) -> tuple[Column, ...]:
        """The columns that say which row is which."""
        entries = self.comparison.entries
        keys = (
            self.by_entry("case", tr("Design"), [entry.case.label for entry in entries]),
            self.by_entry("estimator", tr("Estimator"), [entry.plan.label for entry in entries]),
            text(
                "domain",
                tr("Area"),
                self.by_domain(texts(self.comparison.population.known.names)),
            ),
        )
        return keys if self._shape[0] > 1 else keys[1:]

    def records(self, variable: str) -> Listing:
        """The rows that `--csv` prints; those of larger areas only if they were asked for."""
        asked = {*map(name_key, self.comparison.study.domains.levels or ())}
        larger = {
            k: LongForm(each) for k, each in self.comparison.larger.items() if name_key(k) in asked
        }
        parts = [rows.record_columns(variable, key) for key, rows in {"": self, **larger}.items()]
        return Listing("Records", stacked(parts))

    def record_columns(self, variable: str, level: str) -> tuple[Column, ...]:
        """These names are a promise."""
        entries, population = self.comparison.entries, self.comparison.population
        measures = ("defined", "bias", "mse", "mse_se", "arb", "srse", "pre", "coverage")
        theories = {"theory_bias": "bias", "theory_mse": "mse", "assumed_mse": "assumed_mse"}
        values = {
            "truth": self.by_domain(population.truth),
            **{name: self.measure(name) for name in measures},
            **{key: self.theory(name) for key, name in theories.items()},
            "expected_n": self.of(lambda case, _: case.expected_counts),
        }
        truthful = ["yes" if entry.plan.spec.needs_truth else "no" for entry in entries]
        return (
            self.by_entry("design", "", [entry.case.choice.name for entry in entries]),
            number("n", "", self.of(lambda case, _: np.array(float(case.size))), "count"),
            self.by_entry("estimator", "", [entry.plan.spec.text for entry in entries]),
            self.keys()[-1],
            number("N", "", self.by_domain(population.known.sizes), "count"),
            *(number(key, "", column) for key, column in values.items()),
            self.by_entry("needs_true_values", "", truthful),
            *(number(name, "", self.measure(name)) for name in ("published", *AMONG_PUBLISHED)),
            self.by_entry("variable", "", [variable] * len(entries)),
            self.by_entry("level", "", [level] * len(entries)),
        )
