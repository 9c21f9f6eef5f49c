"""The title block: what the user typed, and for the rest what the headers say."""

import datetime
import re
from dataclasses import replace

from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.report import Report
from sae_engine.core.study import Masthead, Study
from sae_engine.frames.shapes.guesses import split_unit
from sae_engine.reporting.nouns import spoken_unit
from sae_engine.support.language import later, tr
from sae_engine.support.wording import listing

_SEASON = re.compile(r"(?<!\d)(19|20)\d\d(\s?[-–/]\s?(\d{4}|\d\d))?(?!\d)")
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
    name = split_unit(re.sub(r" = (yes|y|true|1|हाँ)$", "", name, flags=re.I))[0] or header
    return name[0].upper() + name[1:] if re.match(r"[a-z]+ ", name) else name


def proposed_masthead(report: Report, study: Study) -> Masthead:
    """What stands in the title block where the user has typed nothing."""
    prospects = report.plan.prospects if report.plan else ()
    variables = [each.variable for each in report.findings] or [p.variable for p in prospects]
    nouns = report.plan.nouns if report.plan else report.findings[0].nouns
    seasons = {found[0] for name in variables if (found := _SEASON.search(name))}
    season = seasons.pop() if len(seasons) == 1 else ""
    subjects = [
        " ".join(plain_name(name).replace(season, "").split()).strip(" ,-–_") or name
        for name in variables
    ]
    today = datetime.date.today()
    return Masthead(
        study.heading.title or listing(subjects, 3),
        "" if report.plan else season,
        tr(_MONTHS[today.month - 1], day=today.day, year=today.year),
        tuple(
            (each.key, spoken_unit(each.unit))
            for each in report.findings
            if each.measure != "share"
        ),
        nouns.area.one,
        nouns.unit.one,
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
        units=tuple(
            (name, spoken_unit(own_units.get(name, "")) or unit) for name, unit in proposed.units
        ),
    )


def chosen_nouns(found: Nouns, masthead: Masthead) -> Nouns:
    """The words that the user typed, or else those that were found."""
    area, unit = masthead.area_word.strip(), masthead.unit_word.strip()
    return Nouns(Noun.typed(area) if area else found.area, Noun.typed(unit) if unit else found.unit)
