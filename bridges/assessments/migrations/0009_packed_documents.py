"""Adds the shared parts. No stored run is touched, and its table is not rebuilt, so its trigger stays."""

from typing import Any

from django.db import migrations, models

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


class Migration(migrations.Migration):
    dependencies = [("assessments", "0008_method_settings")]

    operations = [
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
                    models.Index(name="part_patterns", fields=["pattern_of"], condition=~models.Q(pattern_of=""))
                ],
            },
        ),
        migrations.RunPython(create, drop),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField("assessment", "parameters_json", PackedText()),
                migrations.AlterField("assessment", "snapshot_json", PackedText()),
                migrations.AlterField("assessment", "result_json", PackedText(blank=True)),
                migrations.AlterField("storedstance", "stance_json", PackedText()),
            ]
        ),
    ]
