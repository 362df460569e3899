import threading

from django.db import connections

from bridges.inventory.models import Bridge
from bridges.operations.demo import loading
from bridges.operations.management.commands import serve


class Command(serve.Command):
    help = "Like serve, with sample bridges and an invented town if the installation has never had a bridge."

    def load_data(self) -> None:
        # Loading again would undo corrections, bring back deleted bridges, or mix samples into a real stock.
        if not Bridge.history.exists():
            loading.load()
            self.stdout.write(f"Loaded {Bridge.objects.count()} sample bridges. Their advice follows in a moment.")
        if loading.has_invented_loads_on_real_bridges():
            self.stdout.write(
                "These are the samples of release 1.0.0, in which two real bridges are rated on an invented beam.\n"
                "For today's demo, set SPANLIFE_HOME to a new folder."
            )
        if loading.lacks_programme():
            threading.Thread(target=_ask_for_programme, daemon=True).start()


def _ask_for_programme() -> None:
    try:
        loading.ask_for_programme()
    finally:
        connections.close_all()
