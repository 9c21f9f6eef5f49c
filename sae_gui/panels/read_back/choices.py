"""What each setting in the sentences can be changed to."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QInputDialog

from sae_engine.core import CROSSED, DesignChoice, Noun, Phrase, Target
from sae_engine.designs import DESIGNS
from sae_engine.frames import READERS, answers_in, categories_in, settings_of, y_names
from sae_engine.support import InputError, digits, natural_key, tr
from sae_engine.workflow import with_more
from sae_gui.panels.panel import Panel
from sae_gui.panels.read_back.joins import join_options
from sae_gui.panels.read_back.options import Option, any_of, one_of
from sae_gui.panels.variables import set_for

_UNITS = ("village", "household", "person", "plot", "holding", "farm", "school", "unit")
_MOST_CODES = 20
_DIVISORS = (100, 200, 1000, 10_000, 1_000_000)


class Choices:
    """The options for one phrase. A setting that has none is changed in its own step."""

    def __init__(self, panel: Panel, phrase: Phrase) -> None:
        self._panel, self._document, self._y = panel, panel.document, phrase.variable
        self._study, self._setting = panel.document.study, phrase.setting
        assert panel.document.check is not None
        self._check = panel.document.check
        targets = self._check.prepared.targets
        self._target: Target = next((t for t in targets if t.y == self._y), targets[0])

    def options(self) -> list[Option]:
        """In the order in which they are offered."""
        offers: dict[str, Callable[[], list[Option]]] = {
            **dict.fromkeys(("domain", "weight", "size", "variance", "season"), self._column),
            "shape": self._shape,
            "unit_name": self._unit_name,
            "levels": self._levels,
            "events": self._events,
            "stratum": self._stratum,
            "cluster": self._cluster,
            "weights": self._weights,
            "errors": self._errors,
            "y": self._variable,
            "x": self._auxiliary,
            "counted": self._counted,
            "no_answer": self._no_answer,
            "choice_lists": self._choice_lists,
            "report": self._report,
            "last_season": self._last_season,
            "by": self._groups,
            "earlier": self._earlier,
            "substitutes": self._substitutes,
            "times": self._times,
            **dict.fromkeys(("joins", "paired"), partial(join_options, self._panel, self._y)),
        }
        return offers.get(self._setting, list)()

    def _set(self, name: str, part: str = "") -> Callable[[Any], None]:
        return lambda value: self._document.edit(part, **{name: value})

    def _set_own(self, *values: object) -> None:
        set_for(self._document, self._setting, self._y, *values)

    def _typed(self, request: str, use: Callable[[str], object]) -> Option:
        def ask() -> None:
            text, given = QInputDialog.getText(
                self._panel, self._panel.window().windowTitle(), request
            )
            if given and text.strip():
                use(text.strip())

        return Option(tr("Other…"), ask)

    def _column(self) -> list[Option]:
        part, choose = self._setting, self._document.choose_columns
        now = self._document.inputs.header(getattr(self._study.columns, part))
        return one_of(now, lambda name: choose(**{part: name}), self._panel.column_options(part))

    def _shape(self) -> list[Option]:
        offered = [(each.shape, each.row) for each in READERS.values()]
        return one_of(self._study.shape, self._document.choose_shape, offered)

    def _unit_name(self) -> list[Option]:
        now, choose = self._check.prepared.settled.unit_name, self._set("unit_name")
        usual = one_of(
            now, choose, ((word, Noun(word).many) for word in dict.fromkeys((*_UNITS, now)))
        )
        return [*usual, self._typed(tr("What is one of them called?"), choose)]

    def _levels(self) -> list[Option]:
        study = self._study
        now = self._check.larger_areas if study.domains.levels is None else study.domains.levels
        names = (
            name for name in self._panel.column_names("levels") if name != study.columns.domain
        )
        return any_of(now, self._set("levels", "domains"), names)

    def _groups(self) -> list[Option]:
        settled, names = self._check.prepared.settled, self._panel.column_names("by")
        table = self._document.inputs.y_tables[0]
        names.sort(key=table.is_numeric)
        taken = (*settled.meanings.areas, settled.columns.domain, *y_names(settled))
        return any_of(self._study.by, self._set("by"), (n for n in names if n not in taken))

    def _earlier(self) -> list[Option]:
        """They are taken as oldest first in the order of their headers."""

        def choose(names: tuple[str, ...]) -> None:
            set_for(self._document, "earlier", self._y, *sorted(names, key=natural_key))

        names = (n for n in self._panel.column_names("y") if n not in (self._y, *self._target.x))
        return any_of(self._target.earlier, choose, names)

    def _substitutes(self) -> list[Option]:
        said = self._study.substitutes or ()
        undo = partial(self._document.edit, substitutes=())
        return [Option(tr("Take back what was said of substitutes"), undo if said else ())]

    def _times(self) -> list[Option]:
        now, inputs = self._target.times, self._document.inputs
        names = [n for n in self._panel.column_names("times") if n != self._y]
        joined = [name for name in names if name in inputs.added] or names
        offered = [("", tr("None")), *zip(joined, joined, strict=True)]
        choose = partial(set_for, self._document, "times", self._y)
        return one_of(now.column if now else "", choose, offered)

    def _events(self) -> list[Option]:
        said = dict(self._study.domains.events)

        def choose(names: tuple[str, ...]) -> None:
            events = tuple((name, name in names) for name in dict.fromkeys([*said, *names]))
            self._document.edit("domains", events=events)

        return any_of([name for name in said if said[name]], choose, [*said, *self._check.domains])

    def _redesign(self, **changes: Any) -> None:
        design = replace((*self._study.designs, DesignChoice())[0], **changes)
        self._document.edit(designs=(design, *self._study.designs[1:]))

    def _stratum(self) -> list[Option]:
        design = self._study.designs[0]
        kind = DESIGNS[design.name]
        by = (
            self._study.columns.domain
            if design.stratum is None and kind.stratified_by_default
            else design.stratum
        )

        def choose(names: tuple[str, ...]) -> None:
            name = design.name if "stratum" in kind.settings else "stratified"
            plain = not names and DESIGNS[name].needs_strata
            self._redesign(name="srswor" if plain else name, stratum=CROSSED.join(names))

        now = by.split(CROSSED) if by and "stratum" in kind.settings else []
        ticks = any_of(now, choose, self._panel.column_names("stratum"))
        return [Option(tr("No strata"), partial(choose, ()), not now), *ticks]

    def _cluster(self) -> list[Option]:
        offered = [
            ("", tr("None: selected one by one")),
            *self._panel.column_options("cluster")[1:],
        ]
        return one_of(self._study.designs[0].cluster, lambda n: self._redesign(cluster=n), offered)

    def _weights(self) -> list[Option]:
        def divide(by: float | str) -> None:
            number, valid = self._panel.locale().toDouble(str(by))
            self._document.edit(weight_divisor=number if valid else np.nan, weights=None)

        kinds = [
            ("counts", tr("Counts: they add up to the population")),
            ("relative", tr("Relative: only their proportions matter")),
        ]
        divisors = [(1, tr("Do not divide them"))]
        divisors += [(by, tr("Divide them by {number}", number=digits(by))) for by in _DIVISORS]
        return [
            *one_of(self._study.weights, self._set("weights"), kinds),
            *one_of(self._study.weight_divisor, divide, divisors),
            self._typed(tr("Divide the weights by"), divide),
        ]

    def _errors(self) -> list[Option]:
        kinds = [("variances", tr("Variances")), ("standard-errors", tr("Standard errors"))]
        return one_of(self._study.errors or "variances", self._set("errors"), kinds)

    def _variable(self) -> list[Option]:
        study, document, names = self._study, self._document, self._panel.column_names("y")
        if not self._check.prepared.job.estimates:
            return []

        def also(more: tuple[str, ...]) -> None:
            document.rework(lambda own, inputs, _: (with_more(own, inputs, more), inputs))

        more = any_of(study.variables.more, also, (n for n in names if n != study.columns.y))
        if self._y != study.columns.y:
            return more
        first = one_of(
            self._y, lambda name: document.choose_columns(y=name), zip(names, names, strict=True)
        )
        return [*first, *[Option(tr("Also estimate"), more)] * READERS[study.shape].has_returns]

    def _auxiliary(self) -> list[Option]:
        columns, names = (
            self._study.columns,
            [n for n in self._panel.column_names("x") if n != self._y],
        )
        if self._y != columns.y:
            own = partial(set_for, self._document, "own_x", self._y)
            return one_of((*self._target.x, "")[0], own, zip(names, names, strict=True))
        now = (*columns.x, *columns.factors)

        def choose(x: tuple[str, ...]) -> None:
            self._document.choose_columns(x=x, factors=())

        offered = [((), tr("None")), *(((name,), name) for name in names)]
        further = [Option(tr("Further auxiliaries"), any_of(now, choose, names))] * bool(now)
        return [*one_of(now[:1], choose, offered), *further]

    def _counted(self) -> list[Option]:
        tables = self._document.inputs.tables
        names = categories_in(tables, self._y) or answers_in(tables, self._y)[:_MOST_CODES]
        counted = partial(set_for, self._document, "counted", self._y)
        ticks = any_of(self._target.counted, lambda values: counted(*values), names)
        return [*ticks, Option(tr("Several choices in a cell"), self._choice_lists())]

    def _no_answer(self) -> list[Option]:
        """Any category may be ticked; of amounts, those at the two ends."""
        tables, target = [t for t in self._document.inputs.tables if t.has(self._y)], self._target
        now = [*filter(None, settings_of(self._y, self._study.variables.no_answer))]
        if target.counted and target.y == self._y:
            now = [*target.no_answer]
            names = [name for name in answers_in(tables, self._y) if name not in target.counted]
        else:
            values = np.concatenate([table.reading(self._y).values for table in tables])
            found = np.unique(values[np.isfinite(values)])
            names = [f"{value:.10g}" for value in (*found[:2], *found[2:][-6:])]
        ticks = any_of(now, lambda values: self._set_own(*values, ""), names)
        request = tr("Which value means no answer?")
        heading = Option(tr("These mean no answer too:"), ())
        return [heading, *ticks, self._typed(request, lambda text: self._set_own(*now, text, ""))]

    def _choice_lists(self) -> list[Option]:
        kinds = [(True, tr("A cell can list several choices")), (False, tr("A cell is one answer"))]
        return one_of(
            self._target.lists_choices,
            partial(set_for, self._document, "choice_lists", self._y),
            kinds,
        )

    def _report(self) -> list[Option]:
        target, tables = self._target, self._document.inputs.tables
        mean = tr("Its share") if target.counted else tr("Its mean")
        kinds = one_of(target.report, self._set_own, [("total", tr("Its total")), ("mean", mean)])
        with suppress(InputError):
            sized = not target.per and self._check.prepared.sample(target).sizes_known
            if not (sized or target.times):
                kinds[0] = Option(tr("A total needs counts of the units, and no ratio"), ())
        if not target.counted:
            kinds.append(Option(tr("Times a known extent, such as hectares"), self._times()))
        if target.counted or not READERS[self._study.shape].has_returns:
            return kinds
        further = partial(self._panel.setting_wanted.emit, "indicator")
        kinds.append(Option(tr("The share below a line, or a ratio…"), further))
        if 0 < len(values := answers_in(tables, self._y)) <= _MOST_CODES:
            counted = partial(set_for, self._document, "counted", self._y)
            kinds.append(
                Option(
                    tr("The share of one value"),
                    one_of(None, counted, zip(values, values, strict=True)),
                )
            )
        return kinds

    def _last_season(self) -> list[Option]:
        kinds = [
            (True, tr("The same thing, earlier: show the change")),
            (False, tr("Something else")),
        ]
        own = one_of(self._target.has_last_season, self._set("last_season", "variables"), kinds)
        framed = READERS[self._study.shape].has_frame
        return [*own, *[Option(tr("Samples of earlier seasons"), self._earlier())] * framed]
