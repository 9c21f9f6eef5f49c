"""The title block: what the user typed, and for the rest what the headers say."""

import datetime
import re
from dataclasses import replace

from sae_engine.core.nouns import spoken_unit
from sae_engine.core.report import Report
from sae_engine.core.study import Masthead, Study
from sae_engine.guessing.headers import season_in, split_unit
from sae_engine.support import later, listing, tr
from sae_engine.support.vocabulary import any_of

_MONTHS = (
    *(later("{day} January {year}"), later("{day} February {year}"), later("{day} March {year}")),
    *(later("{day} April {year}"), later("{day} May {year}"), later("{day} June {year}")),
    *(later("{day} July {year}"), later("{day} August {year}"), later("{day} September {year}")),
    *(later("{day} October {year}"), later("{day} November {year}")),
    later("{day} December {year}"),
)


def plain_name(header: str) -> str:
    """A variable's name, for a sentence that gives the unit itself."""
    name = re.sub(r"^“([^“”]*)”$", r"\1", header)
    name = split_unit(re.sub(f" = ({any_of('yes')}|1)$", "", name, flags=re.I))[0] or header
    return name[0].upper() + name[1:] if re.match(r"[a-z]+ ", name) else name


def proposed_masthead(report: Report, study: Study) -> Masthead:
    """What stands in the title block where the user has typed nothing."""
    forecasts = report.plan.forecasts if report.plan else ()
    variables = [each.variable for each in report.findings] or [p.variable for p in forecasts]
    nouns = report.plan.nouns if report.plan else report.findings[0].nouns
    seasons = {*map(season_in, variables)} - {""}
    season = seasons.pop() if len(seasons) == 1 else ""
    subjects = [
        " ".join(plain_name(name).replace(season, "").split()).strip(" ,-–_") or name
        for name in variables
    ]
    for at, each in enumerate(report.findings):
        if each.extent and each.extent.production and len(subjects) == 1:
            subjects[at] = tr("{name} and production", name=subjects[at])
    today = datetime.date.today()
    return Masthead(
        study.heading.title or listing(subjects, 3),
        "" if report.plan else season,
        tr(_MONTHS[today.month - 1], day=today.day, year=today.year),
        tuple(
            (each.key, spoken_unit(each.unit)) for each in report.findings if each.scale != "share"
        ),
        nouns.area.one,
        nouns.unit.one,
        names=tuple((name, plain_name(name)) for name in variables),
    )


def filled_masthead(report: Report, study: Study) -> Masthead:
    """The user's texts, with the proposed ones in the gaps."""
    typed, proposed = study.masthead, proposed_masthead(report, study)
    own_units = dict(typed.units)
    return replace(
        typed,
        subject=typed.subject or proposed.subject,
        season=typed.season or proposed.season,
        date=typed.date or proposed.date,
        names=(*proposed.names, *typed.names),
        units=tuple(
            (name, spoken_unit(own_units.get(name, "")) or unit) for name, unit in proposed.units
        ),
    )
