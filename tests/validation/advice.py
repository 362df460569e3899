from collections import Counter

from tests.support import stocks
from tests.support.advised import advised

TITLE = "Advice"
SIZE = 200


def section():
    rows = []
    for title in stocks.SOUND | stocks.BAD:
        found = Counter(one["rating"] for one in advised(stocks.stock(title, SIZE), stocks.YEAR).values())
        rows.append(f"| {title} | {found['ok']} | {found['attention']} | {found['urgent']} | {found[None]} |")
    return "\n".join(
        [
            f"Each row is {SIZE} seeded, invented bridges through `spanlife advise`, with one to three visits and "
            "up to six cores a member. Covers are 35 to 60 mm. Sound concrete carbonates at 0.3 to 1.5 mm/√yr; in "
            "a bad member the front lies 20% to 60% past the bars. No sound bridge should be urgent, 95% should be "
            "OK, and no bad one should be OK. These are plain cases: they say nothing of bridges near a limit.",
            "",
            "| True state | OK | Attention | Urgent | Unknown |",
            "|---|--:|--:|--:|--:|",
            *rows,
        ]
    )
