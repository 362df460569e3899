from django.apps import AppConfig

from bridges.inventory import searching


class InventoryConfig(AppConfig):
    name = "bridges.inventory"

    def ready(self) -> None:
        searching.install()
