"""The files that a report is saved as, and the check that they destroy none of the field's work."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from sae_engine.core.bulletin import Bulletin
from sae_engine.core.report import Report
from sae_engine.export.field_sheet import (
    hidden_part,
    is_field_sheet,
    read_form,
    read_hidden,
    written_in,
)
from sae_engine.export.text import write_csv
from sae_engine.export.workbook import write_workbook
from sae_engine.reporting.estimate.returns import QUERY
from sae_engine.support import (
    InputError,
    Watch,
    all_or_none,
    name_key,
    natural_key,
    part_of,
    replacing,
    tidy,
    tr,
    tr_count,
    unwatched,
)

Copy = Literal["working", "publication", "visible"]
"""`working` has everything; `visible` is a field sheet without its hidden part."""

_MOST_TEAMS = 500
_LARGEST_LOOSE_SHEET = 5_000_000


def export_report(
    report: Report,
    path: Path,
    copy: Copy = "working",
    overwrite: bool = False,
    watch: Watch = unwatched,
    bulletin: Bulletin | None = None,
) -> list[Path]:
    """Write a report, after its bulletin; or a field sheet for each team. Returns the files."""
    files = _by_team(_as_copy(report, copy), path)
    if not overwrite:
        for target in files:
            refuse_filled(target)
    with all_or_none():
        for place, (target, own) in enumerate(files.items()):
            stage = part_of(watch, place / len(files), (place + 1) / len(files))
            write_workbook(own, target, stage, bulletin)
    return list(files)


def export_records(report: Report, path: Path, for_publication: bool, overwrite: bool) -> None:
    """Write the records as a CSV that Excel opens safely: marked as UTF-8, and with no formula."""
    if for_publication:
        message = tr(
            "A CSV holds every figure, withheld ones too. For publication, write a workbook."
        )
        raise InputError("csv-not-public", message)
    if not overwrite:
        refuse_filled(path)
    columns = tuple(
        replace(
            column,
            key=_inert(column.key),
            values=np.array([*map(_inert, column.values)], object)
            if column.kind == "text"
            else column.values,
        )
        for column in report.records.columns
    )
    with (
        replacing(path) as temporary,
        temporary.open("w", encoding="utf-8-sig", newline="") as file,
    ):
        write_csv(replace(report.records, columns=columns), file)


def _inert(text: str) -> str:
    return (
        f"'{text}"
        if text.lstrip()[:1] in ("=", "+", "-", "@") or text[:1] in ("\t", "\r")
        else text
    )


def refuse_filled(path: Path) -> None:
    """Stop if a file is a field sheet in which anything has been written."""
    try:
        if path.stat().st_size > _LARGEST_LOOSE_SHEET and not is_field_sheet(path):
            return
        table = read_form(path)
        written = written_in(table) or written_in(table, QUERY)
        if written is None and is_field_sheet(path):
            printed = read_hidden(path).inputs.table
            written = [name for name in table.columns if not printed.has(name)]
    except (OSError, InputError):
        return
    filled = [table.cells(name).filled for name in written or ()]
    if lines := int(np.any(filled, axis=0).sum()):
        message = tr_count(
            "{name} is a field sheet with {count:,} line filled in, so it was left alone. "
            "Choose another name, or say that it may be overwritten.",
            "{name} is a field sheet with {count:,} lines filled in, so it was left alone. "
            "Choose another name, or say that it may be overwritten.",
            lines,
            name=path.name,
        )
        raise InputError("sheet-has-values", message)


def _as_copy(report: Report, copy: Copy) -> Report:
    if copy == "visible":
        return replace(report, sections=tuple(s for s in report.sections if s.sheet != "hidden"))
    if copy == "working":
        return report
    if not report.public:
        message = tr("These results have no copy for publication. Run Compare or Estimate first.")
        raise InputError("not-for-publication", message)
    return report.for_publication()


def _by_team(report: Report, path: Path) -> dict[Path, Report]:
    form = report.sections[0]
    if not form.split_by:
        return {path: report}
    table, files = form.tables[0], dict[Path, Report]()
    keys = np.array([name_key(name) for name in table[form.split_by]], object)
    teams = dict(zip(keys[::-1], table[form.split_by][::-1], strict=True))
    if len(teams) > _MOST_TEAMS:
        message = tr(
            "“{column}” would give {count:,} files. Choose a column with fewer values.",
            column=form.split_by,
            count=len(teams),
        )
        raise InputError("too-many-teams", message, "team")
    hidden, taken = tuple(filter(None, [hidden_part(report)])), Counter[str]()
    for key in sorted(teams, key=natural_key):
        name = tidy(teams[key]) or tr("blank")
        safe = re.sub(r'[\\/:*?"<>|\x00-\x1f]+', " ", name)[:60].strip(" .") or "team"
        taken[safe.casefold()] += 1
        safe += f" ({taken[safe.casefold()]})" * (taken[safe.casefold()] > 1)
        heading = replace(form.heading, title=f"{form.heading.title} ({form.split_by}: {name})")
        own = replace(form, tables=(table.rows(keys == key),), heading=heading)
        files[path.with_name(f"{path.stem} - {safe}{path.suffix}")] = replace(
            report, sections=(own, *hidden)
        )
    return files
