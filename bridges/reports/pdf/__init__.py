"""The PDF reports."""

from bridges.reports.pdf.document import Report
from bridges.reports.pdf.inspection import inspection_report
from bridges.reports.pdf.programme import programme_report
from bridges.reports.pdf.stock import stock_report

__all__ = ["Report", "inspection_report", "programme_report", "stock_report"]
