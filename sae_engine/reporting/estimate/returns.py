"""Who has reported, what is queried, and what the user answered."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.nouns import Nouns
from sae_engine.core.population import Partition
from sae_engine.core.report import BAD, CAUTION, PLAIN, Column, Listing, Report, Section
from sae_engine.core.study import Answer, Heading
from sae_engine.frames.field.returns import Returns
from sae_engine.frames.field.sample import Sample
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.queries import Query
from sae_engine.reporting.parts import number, text, texts
from sae_engine.support import as_typed, later, listing, tr, tr_count

QUERY = later("Query")


def progress_tables(sample: Sample, domain_title: str) -> list[Listing]:
    """How many selected units have reported, by each larger area and then by domain."""
    if sample.returns is None:
        return []
    names = sample.block.known.names
    levels = {**sample.larger_areas, domain_title: Partition(names, np.arange(len(names)))}
    tables = []
    for title, areas in levels.items():
        reported, waiting = areas.sum(sample.responded), areas.sum(sample.blank)
        tones = np.select([waiting == 0, reported == 0], [PLAIN, BAD], CAUTION)
        columns = (
            text("area", title, areas.names),
            number("selected", tr("Selected"), reported + waiting, "count"),
            number("reported", tr("Reported"), reported, "count"),
            number("waiting", tr("Blank"), waiting, "count", tones=tones),
        )
        tables.append(Listing(tr("Returns by {level}", level=title), columns))
    return tables


def question(query: Query) -> str:
    """A query in a sentence or two."""
    if len(query.reported) > 1:
        entries = [
            tr("{value} in {place}", value=as_typed(value), place=place)
            for value, place in query.entries
        ]
        return tr(
            "{name} is reported with different values: {entries}. None is used yet.",
            name=query.name,
            entries=listing(entries),
        )
    doubt = tr(
        "{name}: {value}, against {other} for {auxiliary}."
        if query.auxiliary
        else "{name}: {value}, against {other} as the usual value.",
        name=query.name,
        value=as_typed(query.reported[0]),
        other=as_typed(query.against),
        auxiliary=query.auxiliary,
    )
    effect = tr(
        "It moves {place} from 0."
        if np.isinf(query.effect)
        else "It moves {place} by {effect:,.0%}.",
        place=query.place,
        effect=abs(query.effect),
    )
    return f"{doubt} {effect}"


def queries_table(queries: Sequence[Query], area: str = "") -> Listing:
    """The open queries, in the order in which they matter."""
    columns = (
        text("domain", area or tr("Area"), (query.place for query in queries)),
        text("unit", tr("Id"), (query.unit for query in queries)),
        text("question", tr(QUERY), (question(query) for query in queries)),
        text("place", tr("Where"), (listing([at for _, at in query.entries]) for query in queries)),
    )
    return Listing(tr("Open queries"), columns, frozen=2)


def queries_report(queries: Sequence[Query], heading: Heading) -> Report:
    """The open queries as a list for the field to answer."""
    table, blank = queries_table(queries), texts([""] * len(queries))
    task = tr("Check each value against the field record, and write the right one beside it.")
    variables = [query.variable for query in queries]
    columns = (
        *table.columns[:2],
        *[text("variable", tr("Variable"), variables)] * (len(set(variables)) > 1),
        table.columns[2],
        Column("right", tr("Right value"), blank, "entry", task),
        Column("remarks", tr("Remarks"), blank, "remark"),
    )
    form = Section(
        tr("Queries"), tables=(replace(table, columns=columns),), sheet="form", heading=heading
    )
    return Report(heading.title, (form,), table)


def answer_words(answer: Answer) -> str:
    """What was done with a value."""
    if answer.verdict == "corrected":
        return tr("Corrected to {value}", value=as_typed(answer.value))
    return tr("It is right") if answer.verdict == "right" else tr("Treated as missing")


def answers_table(returns: Returns, nouns: Nouns) -> Listing:
    """Every answer that the study holds for this variable."""
    rows = [
        (returns.name(unit), answer, answer_words(answer))
        for unit, answer in returns.answered.items()
    ]
    rows += [("", answer, tr("Lapsed: the sheets no longer say so")) for answer in returns.lapsed]
    columns = (
        text("unit", tr("Id"), (answer.unit for _, answer, _ in rows)),
        text("name", nouns.unit.heading, (name for name, _, _ in rows)),
        text(
            "reported", tr("Reported"), (listing([*map(as_typed, a.reported)]) for _, a, _ in rows)
        ),
        text("answer", tr("Answer"), (words for _, _, words in rows)),
    )
    return Listing(tr("Answers to queries"), columns, tr("The files themselves were not changed."))


def returns_section(estimation: Estimation, domain_title: str, nouns: Nouns) -> Section | None:
    """The queries and their answers, which quote units' values, before the counts."""
    counts, returns = counts_section(estimation, domain_title), estimation.sample.returns
    if counts is None or returns is None:
        return None
    asked = [queries_table(estimation.queries, nouns.area.heading)] * bool(estimation.queries)
    answered = [answers_table(returns, nouns)] * bool(returns.answered or returns.lapsed)
    return replace(counts, tables=(*asked, *answered, *counts.tables))


def counts_section(estimation: Estimation, domain_title: str) -> Section | None:
    """The state of the returns."""
    sample = estimation.sample
    if (returns := sample.returns) is None:
        return None
    reported, waiting = int(sample.responded.sum()), int(sample.blank.sum())
    verdicts = Counter(answer.verdict for answer in returns.answered.values())
    words = tr_count(
        "{reported:,} of {count:,} selected unit gave a value.",
        "{reported:,} of {count:,} selected units gave a value.",
        reported + waiting,
        reported=reported,
    )
    if verdicts:
        words += " " + tr(
            "Of the values queried, {right:,} stood, {corrected:,} had to be corrected and "
            "{missing:,} counted as missing.",
            right=verdicts["right"],
            corrected=verdicts["corrected"],
            missing=verdicts["missing"],
        )
    return Section(tr("Returns"), (words,), tables=tuple(progress_tables(sample, domain_title)))
