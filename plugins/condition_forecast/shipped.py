"""The rates that serve until an owner has learnt its own. `python -m testbed.condition_rates` writes the file."""

import json
from functools import cache
from pathlib import Path

from plugins.condition import Component, Scale
from plugins.outlook import Rates, rates_of

FILE = Path(__file__).with_name("shipped.json")
SOURCES: dict[Scale, str] = {
    "rating": "the Massachusetts Department of Transportation's ratings, 2000 to 2016",
    "grade": "the Japanese transport ministry's grades of concrete bridges in Miyagi",
    "index": "the Government of Ontario's indices, 2000 to 2013",
}


@cache
def shipped_rates(component: Component) -> Rates:
    return rates_of(component.scale, json.loads(FILE.read_bytes())[component.key])
