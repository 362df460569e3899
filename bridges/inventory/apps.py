from django.apps import AppConfig
from django.db.models.signals import post_migrate

from bridges.inventory import searching


class InventoryConfig(AppConfig):
    name = "bridges.inventory"

    def ready(self) -> None:
        from bridges.inventory.works import install_catalogue

        searching.install()
        post_migrate.connect(install_catalogue, sender=self)
