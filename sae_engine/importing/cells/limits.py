"""How large a file may be, and the refusals for those that are larger or damaged."""

from sae_engine.support import InputError, later, tr

MOST_ROWS = 10_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 200_000_000
MOST_WORKBOOK_CELLS = 50_000_000
MOST_BYTES = 2_000_000_000
"""Of a file, and of a workbook once it is unpacked."""
MOST_PACKING = 400
"""How many times its packed size a large part of a workbook may be; real ones stay under 50."""
SPARSE_CELLS = 10_000_000
"""A sheet may span this many cells however few of them are filled."""
_TOO_MANY_ROWS = later("The table has more than {most:,} rows, which is the limit.")
_TOO_MANY_COLUMNS = later("The table has more than {most:,} columns, which is the limit.")
_TOO_MANY_CELLS = later("The table has more than {most:,} cells, which is the limit.")


def too_large(what: str) -> InputError:
    """The error for a file beyond a limit."""
    cure = tr("Copy the rows and columns that you need to a new file, and open that.")
    return InputError("too-large", f"{what} {cure}")


def damaged(kind: str) -> InputError:
    """The error for bytes that are not what they claim to be."""
    return InputError(
        "damaged-file",
        tr(
            "This {kind} is damaged or was not copied completely. Get a fresh copy, "
            "or open it in the program that made it and save it again.",
            kind=tr(kind),
        ),
    )


def cut_short() -> InputError:
    """The error for a file that ends before its last row."""
    return InputError(
        "damaged-file",
        tr("This file is cut short: its last rows are missing. Copy or download it again."),
    )


def protected() -> InputError:
    """The error for an encrypted workbook."""
    return InputError(
        "password-protected",
        tr(
            "This workbook is protected by a password. Open it in Excel, remove the password "
            "(File > Info > Protect Workbook > Encrypt with Password), save a copy and open that."
        ),
    )


def check_size(rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    """Refuse a table with too many rows, columns or cells."""
    for count, most, what in (
        (rows, MOST_ROWS, _TOO_MANY_ROWS),
        (columns, MOST_COLUMNS, _TOO_MANY_COLUMNS),
        (rows * columns, most_cells, _TOO_MANY_CELLS),
    ):
        if count > most:
            raise too_large(tr(what, most=most))
