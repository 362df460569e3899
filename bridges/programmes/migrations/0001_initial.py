import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "__first__"),
        ("inventory", "0002_works_and_condition_ratings"),
    ]

    operations = [
        migrations.CreateModel(
            name="Programme",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=200)),
                ("series", models.BigIntegerField(help_text="The id of its first version.", null=True)),
                ("version", models.IntegerField(default=1)),
                ("filters", models.JSONField(default=dict, help_text="Those of the home page that chose its bridges.")),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "state",
                    models.CharField(
                        choices=[("queued", "Queued"), ("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        db_index=True,
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("progress", models.IntegerField(default=0, help_text="In percent.")),
                ("step", models.CharField(blank=True, max_length=100)),
                ("attempts", models.IntegerField(default=0)),
                ("sent_at", models.DateTimeField(null=True)),
                ("alive_at", models.DateTimeField(null=True)),
                ("finished_at", models.DateTimeField(null=True)),
                (
                    "failure",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no-bridges", "No Bridges"),
                            ("unsolved", "Unsolved"),
                            ("out-of-memory", "Out Of Memory"),
                            ("worker-lost", "Worker Lost"),
                            ("fault", "Fault"),
                        ],
                        max_length=20,
                    ),
                ),
                ("message", models.TextField(blank=True, help_text="Why it failed.")),
                (
                    "unsettled",
                    models.IntegerField(default=0, help_text="Bridges with a result that was awaited or had failed."),
                ),
                ("approved_at", models.DateTimeField(null=True)),
                (
                    "replaced_at",
                    models.DateTimeField(help_text="When another version was approved in its place.", null=True),
                ),
                ("terms_json", models.TextField()),
                ("summary_json", models.TextField(blank=True, help_text="The outcome without its lines.")),
                ("bridge_ids", models.JSONField(default=list)),
                (
                    "inputs",
                    models.JSONField(
                        default=list, help_text="Each bridge's id, its inputs' digest and its results' ids."
                    ),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "created_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
                "permissions": [("approve_programme", "Can approve a programme, which plans its works")],
                "default_permissions": ("view", "add"),
                "constraints": [
                    models.UniqueConstraint(fields=("series", "version"), name="programme_version_once"),
                    models.UniqueConstraint(
                        condition=models.Q(("approved_at__isnull", False), ("replaced_at", None)),
                        fields=("series",),
                        name="programme_in_force_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PlannedWork",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "work",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE, related_name="origin", to="inventory.work"
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="planned", to="programmes.programme"
                    ),
                ),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Line",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("bridge_code", models.TextField()),
                ("bridge_name", models.TextField()),
                ("year", models.IntegerField(null=True)),
                ("treatment", models.TextField(blank=True)),
                ("cost", models.FloatField(null=True)),
                ("firm", models.BooleanField(default=False)),
                ("why", models.CharField(blank=True, max_length=20)),
                ("restrict", models.BooleanField(default=False, help_text="It must be restricted meanwhile.")),
                ("item_json", models.TextField()),
                (
                    "bridge",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="programme_lines",
                        to="inventory.bridge",
                    ),
                ),
                (
                    "programme",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="lines", to="programmes.programme"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "default_permissions": (),
            },
        ),
    ]
