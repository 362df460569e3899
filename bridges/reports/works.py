"""Works in the words that pages and reports share."""

from collections.abc import Mapping
from typing import Any

from bridges.inventory.costing import money as money
from bridges.inventory.models import Work
from bridges.inventory.work_rules import FIGURE_RULES
from bridges.reports.differences import exact

COLUMNS = ("Date", "Treatment", "On", "State", "Figures", "Cost")


def figures_text(figures: Mapping[str, Any]) -> str:
    rules = ((FIGURE_RULES[name], value) for name, value in figures.items())
    return ", ".join(f"{rule.label} {exact(value)} {rule.unit}".strip().replace(" %", "%") for rule, value in rules)


def place_text(work: Work) -> str:
    return work.place if work.share_pct == 100 else f"{exact(work.share_pct)}% of {work.place}"


def state_text(work: Work) -> str:
    return f"{work.get_stage_display()}, {work.status}"


def row(work: Work) -> list[str]:
    """The cells of COLUMNS."""
    named = [str(work.date), work.treatment, place_text(work), state_text(work)]
    return [*named, figures_text(work.figures), money(work.cost, work.currency)]
