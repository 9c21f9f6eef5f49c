"""A report as an Excel workbook. Importing this package does not yet load openpyxl."""

import os

from sae_engine.atomic import replacing
from sae_engine.progress import Watch, unwatched
from sae_engine.reporting.model import Report


def write_workbook(report: Report, path: str | os.PathLike[str], watch: Watch = unwatched) -> None:
    """Write the report to `path`, which stays as it was if that fails or is cancelled."""
    from sae_engine.reporting.workbook.sections import write_report

    with replacing(path) as temporary:
        write_report(report, temporary, watch)
