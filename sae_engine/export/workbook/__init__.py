"""A report as an Excel workbook. Importing this package does not yet load openpyxl."""

import os

from sae_engine.core.bulletin import Bulletin
from sae_engine.core.report import Report
from sae_engine.support.progress import Watch, unwatched
from sae_engine.support.whole_files import replacing


def write_workbook(
    report: Report,
    path: str | os.PathLike[str],
    watch: Watch = unwatched,
    bulletin: Bulletin | None = None,
) -> None:
    """Write the report to `path`, which stays as it was if that fails or is cancelled."""
    from sae_engine.export.workbook.sections import write_report

    with replacing(path) as temporary:
        write_report(report, temporary, watch, bulletin)
