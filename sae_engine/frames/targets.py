"""A study's targets."""

from contextlib import suppress
from dataclasses import replace

from sae_engine.core.jobs import job_of
from sae_engine.core.study import Indicator, Study
from sae_engine.core.target import Target
from sae_engine.estimators.spec import parse_spec
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.frames.variables import auxiliaries_of, settings_of, y_names
from sae_engine.support import InputError


def targets_of(study: Study, inputs: Inputs) -> list[Target]:
    """One for each variable and indicator, from a study with nothing left to guess."""
    variables, meanings, targets = study.variables, study.meanings, []
    for y in y_names(study):
        x, counted = auxiliaries_of(study, y), dict.fromkeys(settings_of(y, variables.counted))
        blank = dict.fromkeys(settings_of(y, (*variables.no_answer, *meanings.no_answer)))
        follows = bool(x) and not any(counted) and (y, x[0]) in meanings.seasons
        follows = follows if variables.last_season is None else variables.last_season
        earlier, years = (
            tuple(filter(None, settings_of(y, variables.earlier))),
            dict(meanings.years),
        )
        since = years.get(earlier[-1], earlier[-1]) if earlier else years.get((*x, "")[0], "")
        for indicator, estimators in _by_indicator(study).items():
            target = Target(
                y,
                inputs.header(y),
                x,
                estimators,
                inputs.header(study.columns.per),
                tuple(filter(None, counted)),
                tuple(filter(None, blank)),
                (y in meanings.choice_lists, *settings_of(y, variables.choice_lists))[-1],
                indicator,
                (None, *settings_of(y, variables.report))[-1],
                ("", *settings_of(y, meanings.units))[-1] * (indicator.kind == "mean"),
                follows and not earlier,
                not reader_of(study).has_units,
                (None, *settings_of(y, meanings.extents))[-1],
                earlier,
                years.get(y, ""),
                since * bool(earlier or follows),
            )
            typed = dict(study.masthead.units).get(target.key)
            targets.append(replace(target, unit=typed or target.unit))
    return targets


def _by_indicator(study: Study) -> dict[Indicator, tuple[str, ...]]:
    """An estimator that asks for no indicator of its own stands beside each that is asked for."""
    asked: dict[str, Indicator | None] = {}
    for text in study.estimators if job_of(study).estimates else ():
        with suppress(InputError):
            spec = parse_spec(text)
            asked[text] = spec.estimator.indicator(spec.constants)
    return {
        indicator: tuple(text for text in study.estimators if asked.get(text) in (None, indicator))
        for indicator in [*filter(None, asked.values())] or [study.variables.indicator]
    }
