"""Which sheets a report's sections become, and what goes where on them."""

import math
from pathlib import Path

from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor

from sae_engine.core.bulletin import Bulletin
from sae_engine.core.maps import AreaMap
from sae_engine.core.report import CategoryChart, GridMap, HeatMap, Report, Section, XYChart
from sae_engine.export.workbook.book import Book, BookSheet
from sae_engine.export.workbook.bulletin import write_bulletin
from sae_engine.export.workbook.cells import HEADING, NOTE, PROSE, TITLE, WARNING, Style
from sae_engine.export.workbook.chart_data import ChartData
from sae_engine.export.workbook.charts import chart_height, native_chart
from sae_engine.export.workbook.maps import write_area_map, write_grid, write_heat_map
from sae_engine.export.workbook.page import LINE, TEXT_WIDTH, WIDEST_PORTRAIT, Page, line_count
from sae_engine.export.workbook.printing import print_only
from sae_engine.export.workbook.tables import SheetTable
from sae_engine.support import Watch, tr, tr_count

ROWS_PER_SHEET = 1_040_000
"""Excel's limit, less room for the words around a table."""

_SHORT_TABLE = 30
_MOST_FROZEN_LINES = 3
"""Lines of words that may stand above a frozen header."""

Words = list[tuple[str, Style]]


def write_report(report: Report, path: Path, watch: Watch, bulletin: Bulletin | None) -> None:
    """Write the bulletin, every section, and then the charts' numbers."""
    title, sheets = bulletin.title if bulletin else report.title, []
    with Book(title, sum(map(_cell_count, report.sections)), watch) as book:
        if bulletin:
            sheets.append(book.add_sheet(book.reserve_name(bulletin.kind)))
            write_bulletin(sheets[0], bulletin)
        names = [book.reserve_name(section.title) for section in report.sections]
        data = ChartData(book)
        for place, (section, name) in enumerate(zip(report.sections, names, strict=True)):
            sheets.append(sheet := book.add_sheet(name))
            if section.sheet == "page":
                _write_section(sheet, section, None if place else report.title, data)
            else:
                _write_bare(sheet, section)
        data.write()
        if bulletin or report.handover:
            print_only(sheets[0])
        states = [worksheet.sheet_state for worksheet in book.workbook.worksheets]
        book.workbook.active = states.index("visible")
        book.save(path)


def _cell_count(section: Section) -> int:
    count = sum(len(listing) * len(listing.columns) for listing in section.tables)
    for chart in section.charts:
        if isinstance(chart, HeatMap | GridMap | AreaMap):
            count += chart.values.size
        else:
            count += sum(len(series.y) for series in chart.series)
    return count


def _words(section: Section) -> Words:
    warnings = [(f"{tr('Warning:')} {text}", WARNING) for text in section.warnings]
    headline = [(section.headline, HEADING)] * bool(section.headline)
    return headline + [(text, PROSE) for text in section.paragraphs] + warnings


def _brief(words: Words) -> bool:
    return sum(line_count(text, TEXT_WIDTH - 2) for text, _ in words) <= _MOST_FROZEN_LINES


def _write_section(
    sheet: BookSheet, section: Section, opening: str | None, data: ChartData
) -> None:
    """Words, short tables and charts share a page; the `opening` one bears the report's title."""
    title, words = opening or section.title, _words(section)
    tables = [SheetTable(listing) for listing in section.tables]
    if len(tables) == 1 and not section.charts:
        _write_long_table(sheet, tables[0], title, words)
        return
    short, elsewhere = _write_large_parts(sheet.book, section, tables)
    page = Page(sheet, _shared_widths(short))
    page.say(title, TITLE)
    for text, style in words:
        page.say(text, style)
    for heading, other in elsewhere:
        page.link(tr("{title}: on a sheet of its own", title=heading), other.address())
    charts = [chart for chart in section.charts if isinstance(chart, CategoryChart | XYChart)]
    leading = 1 if opening else 0
    on_top = len(short) == 1 and _brief(words) and not charts[:leading]
    for chart in charts[:leading]:
        _place_chart(page, chart, data)
    for table in short:
        page.append(height=LINE / 2)
        page.keep_together((len(table.listing) + 6) * (LINE + 1))
        if table.listing.title != title:
            page.say(table.listing.title, HEADING)
        table.write(page, range(len(table.listing)), alone=False, frozen=on_top)
        page.say(table.listing.note, NOTE)
    for chart in charts[leading:]:
        _place_chart(page, chart, data)


def _write_large_parts(
    book: Book, section: Section, tables: list[SheetTable]
) -> tuple[list[SheetTable], list[tuple[str, BookSheet]]]:
    """Give large tables and maps a sheet each. Returns the other tables, and the sheets."""
    short: list[SheetTable] = []
    sheets: list[tuple[str, BookSheet]] = []

    def sheet_for(title: str) -> BookSheet:
        sheets.append((title, book.add_sheet(book.reserve_name(title))))
        return sheets[-1][1]

    for table in tables:
        fits = sum(_shared_widths([*short, table])) <= WIDEST_PORTRAIT
        if fits and len(table.listing) <= _SHORT_TABLE:
            short.append(table)
        else:
            _write_long_table(sheet_for(table.listing.title), table, table.listing.title, [])
    for chart in section.charts:
        if isinstance(chart, HeatMap):
            write_heat_map(sheet_for(chart.title), chart)
        elif isinstance(chart, GridMap):
            write_grid(sheet_for(chart.title), chart)
        elif isinstance(chart, AreaMap):
            write_area_map(sheet_for(chart.title), chart)
    return short, sheets


def _shared_widths(tables: list[SheetTable]) -> list[float]:
    """Widths that suit several tables, one under another."""
    count = max((len(table.widths) for table in tables), default=0)
    return [max(sum(table.widths[at : at + 1]) for table in tables) for at in range(count)]


def _place_chart(page: Page, chart: CategoryChart | XYChart, data: ChartData) -> None:
    rows = math.ceil(chart_height(chart) / LINE)
    page.append(height=LINE / 2)
    page.keep_together((rows + 1) * LINE)
    native, top = native_chart(chart, data), page.sheet.row
    native.anchor = TwoCellAnchor(
        editAs="oneCell",
        _from=AnchorMarker(col=0, row=top, rowOff=20_000),
        to=AnchorMarker(col=len(page.widths) - 1, colOff=page.last_column_end(), row=top + rows),
    )
    page.sheet.worksheet.add_chart(native)
    for _ in range(rows):
        page.append()


def _write_long_table(sheet: BookSheet, table: SheetTable, title: str, words: Words) -> None:
    """A frozen, filtered table. Words too long to stay on screen go under it, as footnotes."""
    listing, above = table.listing, words if _brief(words) else []
    note = [(listing.note, NOTE)] * bool(listing.note)
    if above == words and _brief(words + note):
        above = words + note
    below = (words + note)[len(above) :]
    below += [(f"{each.title}: {each.help}", NOTE) for each in listing.columns if each.help]
    for part, rows in _parts(sheet, len(listing)):
        page = Page(part, table.widths, TEXT_WIDTH if above else 70)
        page.say(tr("{title} (continued)", title=title) if rows.start else title, TITLE)
        if not _brief(words):
            warnings = sum(style is WARNING for _, style in words)
            page.link(_pointer(warnings), part.address(len(rows) + 8))
        for text, style in above:
            page.say(text, style)
        table.write(page, rows, alone=True)
        page.append()
        if rows.stop < len(listing):
            page.say(tr("The table continues on the next sheet."), HEADING)
        for text, style in below:
            page.say(text, style, may_break=False)


def _pointer(warnings: int) -> str:
    if not warnings:
        return tr("Read the notes under the table.")
    return tr_count(
        "Read the notes and {count:,} warning under the table.",
        "Read the notes and {count:,} warnings under the table.",
        warnings,
    )


def _write_bare(sheet: BookSheet, section: Section) -> None:
    """One table from A1, to be read back: a form, or a hidden sheet."""
    table = SheetTable(section.tables[0], read_back=True)
    for part, rows in _parts(sheet, len(table.listing)):
        page = Page(part, table.widths, 0)
        if section.sheet == "form":
            task = " ".join(
                {c.help: None for c in table.listing.columns if c.kind in ("entry", "remark")}
            ).strip()
            page.print_as_form(section.heading.title or section.title, section.heading.unit, task)
        table.write(page, rows, alone=True, least_height=1.5 * LINE)
        if section.sheet == "hidden":
            part.worksheet.sheet_state = "hidden"


def _parts(sheet: BookSheet, count: int) -> list[tuple[BookSheet, range]]:
    """A sheet for each run of rows that Excel can hold, starting with the given one."""
    book, starts = sheet.book, range(0, max(count, 1), ROWS_PER_SHEET)
    sheets = [sheet, *(book.add_sheet(book.reserve_name(sheet.name)) for _ in starts[1:])]
    runs = [range(start, min(start + ROWS_PER_SHEET, count)) for start in starts]
    return list(zip(sheets, runs, strict=True))
