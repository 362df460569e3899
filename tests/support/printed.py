"""Reading a PDF report."""

from io import BytesIO

from pypdf import PdfReader

ANNEXES = ("Photographs", "Readings in full", "Appendix: the full calculation")


def text_of(content):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


def pages_before_the_annexes(report):
    pages = [page.extract_text().splitlines() for page in PdfReader(BytesIO(report.content)).pages]
    return next((count for count, lines in enumerate(pages) if set(lines[:3]) & set(ANNEXES)), len(pages))
