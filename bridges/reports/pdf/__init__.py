"""The PDF reports."""

from bridges.reports.pdf.bridge import bridge_report, inspection_report
from bridges.reports.pdf.document import Report
from bridges.reports.pdf.programme import programme_report
from bridges.reports.pdf.stock import stock_report

__all__ = ["Report", "bridge_report", "inspection_report", "programme_report", "stock_report"]
