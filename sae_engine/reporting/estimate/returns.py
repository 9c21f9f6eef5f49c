"""Who has reported, what is queried, and what the user answered."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sae_engine.core.population import Partition
from sae_engine.core.report import BAD, CAUTION, PLAIN, Column, Listing, Report, Section
from sae_engine.core.study import Answer, Heading
from sae_engine.frames.fieldwork import Fieldwork
from sae_engine.frames.returns import Returns
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.queries import Query
from sae_engine.reporting.parts import number, text, texts
from sae_engine.support.wording import as_typed, counted, listing

QUERY = "Query"


def progress_tables(fieldwork: Fieldwork, domain_title: str) -> list[Listing]:
    """How many selected units have reported, by each larger area and then by domain."""
    if fieldwork.returns is None:
        return []
    names = fieldwork.block.known.names
    levels = {**fieldwork.larger_areas, domain_title: Partition(names, np.arange(len(names)))}
    tables = []
    for title, areas in levels.items():
        reported, waiting = areas.sum(fieldwork.responded), areas.sum(fieldwork.blank)
        tones = np.select([waiting == 0, reported == 0], [PLAIN, BAD], CAUTION)
        columns = (
            text("area", title, areas.names),
            number("selected", "Selected", reported + waiting, "count"),
            number("reported", "Reported", reported, "count"),
            number("waiting", "Blank", waiting, "count", tones=tones),
        )
        tables.append(Listing(f"Returns by {title}", columns))
    return tables


def question(query: Query) -> str:
    """A query in a sentence or two."""
    if len(query.reported) > 1:
        entries = listing([f"{as_typed(value)} in {place}" for value, place in query.entries])
        return f"{query.name} is reported with different values: {entries}. None is used yet."
    yardstick = f"for {query.auxiliary}" if query.auxiliary else "as the usual value"
    effect = "from 0" if np.isinf(query.effect) else f"by {abs(query.effect):,.0%}"
    return (
        f"{query.name}: {as_typed(query.reported[0])}, against {as_typed(query.against)} "
        f"{yardstick}. It moves {query.place} {effect}."
    )


def queries_table(queries: Sequence[Query]) -> Listing:
    """The open queries, in the order in which they matter."""
    columns = (
        text("domain", "Domain", (query.place for query in queries)),
        text("unit", "Id", (query.unit for query in queries)),
        text("question", QUERY, (question(query) for query in queries)),
        text("place", "Where", (listing([at for _, at in query.entries]) for query in queries)),
    )
    return Listing("Open queries", columns, frozen=2)


def queries_report(queries: Sequence[Query], heading: Heading) -> Report:
    """The open queries as a list for the field to answer."""
    table, blank = queries_table(queries), texts([""] * len(queries))
    task = "Check each value against the field record, and write the right one beside it."
    variables = [query.variable for query in queries]
    columns = (
        *table.columns[:2],
        *[text("variable", "Variable", variables)] * (len(set(variables)) > 1),
        table.columns[2],
        Column("right", "Right value", blank, "entry", task),
        Column("remarks", "Remarks", blank, "remark"),
    )
    form = Section(
        "Queries", tables=(replace(table, columns=columns),), sheet="form", heading=heading
    )
    return Report(heading.title, (form,), table)


def answer_words(answer: Answer) -> str:
    """What was done with a value."""
    if answer.verdict == "corrected":
        return f"Corrected to {as_typed(answer.value)}"
    return "It is right" if answer.verdict == "right" else "Treated as missing"


def answers_table(returns: Returns) -> Listing:
    """Every answer that the study holds for this variable."""
    rows = [
        (returns.name(unit), answer, answer_words(answer))
        for unit, answer in returns.answered.items()
    ]
    rows += [("", answer, "Lapsed: the sheets no longer say so") for answer in returns.lapsed]
    columns = (
        text("unit", "Id", (answer.unit for _, answer, _ in rows)),
        text("name", "Unit", (name for name, _, _ in rows)),
        text("reported", "Reported", (listing([*map(as_typed, a.reported)]) for _, a, _ in rows)),
        text("answer", "Answer", (words for _, _, words in rows)),
    )
    return Listing("Answers to queries", columns, "The files themselves were not changed.")


def returns_section(
    estimation: Estimation, domain_title: str, public: bool = False
) -> Section | None:
    """The state of the returns. The `public` one gives counts alone."""
    fieldwork, queries = estimation.fieldwork, estimation.queries
    if (returns := fieldwork.returns) is None:
        return None
    reported, waiting = int(fieldwork.responded.sum()), int(fieldwork.blank.sum())
    verdicts = Counter(answer.verdict for answer in returns.answered.values())
    words = f"{reported:,} of {counted(reported + waiting, 'selected unit')} gave a value."
    if verdicts:
        words += (
            f" Of the values queried, {verdicts['right']:,} stood, {verdicts['corrected']:,} had "
            f"to be corrected and {verdicts['missing']:,} counted as missing."
        )
    tables = progress_tables(fieldwork, domain_title)
    if not public:
        tables[:0] = [answers_table(returns)] * bool(returns.answered or returns.lapsed)
        tables[:0] = [queries_table(queries)] * bool(queries)
    return Section("Returns", (words,), tables=tuple(tables))
