"""Which part of a workbook goes to the printer."""

from openpyxl.utils import get_column_letter

from sae_engine.export.workbook.book import BookSheet
from sae_engine.export.workbook.cells import NOTE
from sae_engine.support import tr

_ALWAYS_EMPTY = "A1048576"


def print_only(sheet: BookSheet) -> None:
    """Leave the other sheets on the screen: the print area of each is one empty cell."""
    for worksheet in sheet.book.workbook.worksheets:
        worksheet.print_area = _ALWAYS_EMPTY
    last = get_column_letter(len(sheet.worksheet.column_dimensions))
    sheet.worksheet.print_area = f"A1:{last}{sheet.row}"
    advice = tr("Only this sheet prints. To print another: Page Layout, Print Area, Clear.")
    sheet.append()
    sheet.append([(advice, sheet.book.style(NOTE._replace(wrap=False)))])
