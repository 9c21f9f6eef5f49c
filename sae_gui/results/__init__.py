"""Draws a report in the window, knowing nothing of the statistics."""

from sae_gui.results.overview_view import OverviewView
from sae_gui.results.plots.view import ChartView
from sae_gui.results.report_view import ReportView
from sae_gui.results.tables.view import ListingView

__all__ = ["ChartView", "ListingView", "OverviewView", "ReportView"]
