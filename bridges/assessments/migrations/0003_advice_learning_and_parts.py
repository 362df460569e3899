"""The table of stored runs is not rebuilt, so its trigger stays."""

from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models
from django.db.models import F
from django.utils import timezone

from bridges.assessments.models.part import PackedText

CREATE = {
    "sqlite": [
        """CREATE TRIGGER part_never_changes BEFORE UPDATE ON assessments_part
        BEGIN SELECT RAISE(ABORT, 'A finished result never changes.'); END"""
    ],
    "postgresql": [
        """CREATE FUNCTION part_never_changes() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN RAISE EXCEPTION 'A finished result never changes.' USING ERRCODE = 'check_violation'; END $$""",
        """CREATE TRIGGER part_never_changes BEFORE UPDATE ON assessments_part
        FOR EACH ROW EXECUTE FUNCTION part_never_changes()""",
    ],
}


def create(apps: Any, editor: Any) -> None:
    for statement in CREATE[editor.connection.vendor]:
        editor.execute(statement)


def drop(apps: Any, editor: Any) -> None:
    if apps.get_model("assessments", "Part").objects.exists():
        raise RuntimeError("Stored results need these parts. To go back to an earlier release, restore its backup.")
    if editor.connection.vendor == "postgresql":
        editor.execute("DROP FUNCTION part_never_changes CASCADE")


def await_advice(apps: Any, editor: Any) -> None:
    """Notes each rating as it was before advice. `advise_after_migrating` then fills in the empty actions."""
    statuses = apps.get_model("assessments", "BridgeStatus").objects
    # With no signature, the next sweep plans the bridge again.
    statuses.update(action="", methods_signature="")
    # Where runs were under way, a worse rating may be real news.
    statuses.filter(changed=False, pending=False, last_inspection_on__isnull=False).update(
        upgrading_since=timezone.now(), rating_before_upgrade=F("settled_rating")
    )


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0002_results_never_change"),
        ("auth", "__first__"),
    ]

    operations = [
        migrations.AddField(
            model_name="bridgestatus",
            name="action",
            field=models.CharField(
                choices=[
                    ("restrict", "Restrict"),
                    ("repair", "Repair"),
                    ("test", "Test"),
                    ("protect", "Protect"),
                    ("monitor", "Monitor"),
                    ("inspect", "Inspect"),
                ],
                default="inspect",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="action_year",
            field=models.IntegerField(null=True),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="advice_json",
            field=models.TextField(blank=True, help_text="Read it through `advice`."),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="limit_state",
            field=models.CharField(
                blank=True, choices=[("durability", "Durability"), ("safety", "Safety")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="moved_by_upgrade_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="oldest_readings_on",
            field=models.DateField(help_text="Of those that the advice rests on.", null=True),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="rating_before_upgrade",
            field=models.CharField(
                blank=True, choices=[("urgent", "Urgent"), ("attention", "Attention"), ("ok", "OK")], max_length=10
            ),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="upgrading_since",
            field=models.DateTimeField(help_text="Set until an upgrade's new results are all in.", null=True),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="overrides",
            field=models.TextField(
                blank=True,
                default="",
                help_text="The measured data that its plans set aside, and why: a line for each method.",
            ),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="revision",
            field=models.BigIntegerField(db_default=0, default=0, help_text="How often it has been marked as changed."),
        ),
        migrations.AddField(
            model_name="bridgestatus",
            name="runs_without_drafts",
            field=models.TextField(
                blank=True,
                db_default="",
                default="",
                help_text="The ids of the runs that would stand without the works that await approval.",
            ),
        ),
        migrations.AddField(
            model_name="currentresult",
            name="read_on",
            field=models.DateField(help_text="The date of the newest readings behind the result.", null=True),
        ),
        migrations.AddField(
            model_name="currentresult",
            name="stands",
            field=models.BooleanField(
                default=False, help_text="The latest, or an earlier one that is not wholly replaced."
            ),
        ),
        migrations.AddField(
            model_name="currentresult",
            name="weight",
            field=models.CharField(
                choices=[("decides", "Decides"), ("screens", "Screens"), ("informs", "Informs")],
                default="decides",
                max_length=10,
            ),
        ),
        migrations.AddField(
            model_name="currentresult",
            name="overrides",
            field=models.TextField(blank=True, default="", help_text="The measured data that it sets aside, and why."),
        ),
        migrations.AddField(
            model_name="historicalplan",
            name="decides",
            field=models.BooleanField(
                default=False,
                help_text="Where your rules prescribe the method: it sets the rating even if it would only screen or inform.",
            ),
        ),
        migrations.AddField(
            model_name="historicalplan",
            name="reason",
            field=models.CharField(
                blank=True,
                help_text="Needed where a parameter overrides measured data. It is shown with the rating.",
                max_length=500,
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="decides",
            field=models.BooleanField(
                default=False,
                help_text="Where your rules prescribe the method: it sets the rating even if it would only screen or inform.",
            ),
        ),
        migrations.AddField(
            model_name="plan",
            name="reason",
            field=models.CharField(
                blank=True,
                help_text="Needed where a parameter overrides measured data. It is shown with the rating.",
                max_length=500,
            ),
        ),
        migrations.CreateModel(
            name="StoredStance",
            fields=[
                (
                    "result",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="assessments.assessment",
                    ),
                ),
                ("stance_json", PackedText()),
            ],
            options={
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Learning",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("method", models.CharField(max_length=64)),
                ("method_version", models.CharField(blank=True, max_length=32)),
                ("until", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "state",
                    models.CharField(
                        choices=[("queued", "Queued"), ("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        default="queued",
                        max_length=10,
                    ),
                ),
                ("progress", models.PositiveSmallIntegerField(default=0, help_text="In percent.")),
                ("attempts", models.PositiveSmallIntegerField(default=0)),
                ("message", models.TextField(blank=True)),
                ("learnt_json", models.TextField(blank=True)),
                ("requested_at", models.DateTimeField(default=timezone.now)),
                ("seen_at", models.DateTimeField(default=timezone.now)),
                ("adopted_at", models.DateTimeField(blank=True, null=True)),
                (
                    "adopted_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "requested_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["-pk"],
                "default_permissions": (),
            },
        ),
        migrations.CreateModel(
            name="Part",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("digest", models.CharField(db_index=True, max_length=24)),
                (
                    "pattern_of",
                    models.TextField(blank=True, help_text="The method version whose results are deflated against it."),
                ),
                ("text", PackedText()),
            ],
            options={
                "default_permissions": (),
                "indexes": [
                    models.Index(
                        condition=models.Q(("pattern_of", ""), _negated=True),
                        fields=["pattern_of"],
                        name="part_patterns",
                    )
                ],
            },
        ),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField(
                    model_name="currentresult",
                    name="reassessed_on",
                    field=models.DateField(help_text="Null where it is for its inspection's own year.", null=True),
                ),
                migrations.AlterModelOptions(
                    name="historicalplan",
                    options={
                        "get_latest_by": ("history_date", "history_id"),
                        "ordering": ("-history_date", "-history_id"),
                        "verbose_name": "historical method setting",
                        "verbose_name_plural": "historical method settings",
                    },
                ),
                migrations.AlterModelOptions(
                    name="plan",
                    options={"ordering": ["method", "id"], "verbose_name": "method setting"},
                ),
                migrations.AlterField(
                    model_name="assessment",
                    name="parameters_json",
                    field=PackedText(),
                ),
                migrations.AlterField(
                    model_name="assessment",
                    name="snapshot_json",
                    field=PackedText(),
                ),
                migrations.AlterField(
                    model_name="assessment",
                    name="result_json",
                    field=PackedText(blank=True),
                ),
            ],
        ),
        migrations.RunPython(create, drop),
        # Last, as PostgreSQL alters no table whose changed rows still await their checks.
        migrations.RunPython(await_advice, migrations.RunPython.noop, elidable=True),
    ]
