import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import bridges.inventory.models.inspection


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "__first__"),
        ("inventory", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="attachment",
            name="member",
            field=models.ForeignKey(
                blank=True,
                help_text="The member that it shows.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="attachments",
                to="inventory.member",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="daily_traffic",
            field=models.IntegerField(blank=True, null=True, verbose_name="daily traffic (vehicles)"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="deck_area_m2",
            field=models.FloatField(
                blank=True, help_text="Left empty, length times width serves.", null=True, verbose_name="deck area (m²)"
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="deck_length_m",
            field=models.FloatField(blank=True, null=True, verbose_name="deck length (m)"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="deck_width_m",
            field=models.FloatField(blank=True, null=True, verbose_name="deck width (m)"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="detour_km",
            field=models.FloatField(
                blank=True, help_text="The extra distance if it is closed.", null=True, verbose_name="detour (km)"
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="year_rebuilt",
            field=models.IntegerField(blank=True, null=True, verbose_name="year rebuilt"),
        ),
        migrations.AddField(
            model_name="bridge",
            name="health_grade",
            field=models.CharField(
                blank=True,
                choices=[("I", "I"), ("II", "II"), ("III", "III"), ("IV", "IV")],
                help_text="Japan's, from I (sound) to IV (emergency).",
                max_length=20,
                verbose_name="health grade",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="inventory_date",
            field=models.DateField(
                blank=True,
                help_text="Of the newest inventory that was imported. An older one only fills in what is empty.",
                null=True,
                verbose_name="inventory date",
            ),
        ),
        migrations.AddField(
            model_name="bridge",
            name="traffic_status",
            field=models.CharField(
                blank=True,
                choices=[
                    ("open", "Open"),
                    ("posting advised", "Posting advised"),
                    ("posted", "Posted"),
                    ("shored", "Shored"),
                    ("temporary", "Temporary"),
                    ("closed", "Closed"),
                ],
                help_text="Posted means that its loads are limited.",
                max_length=20,
                verbose_name="traffic status",
            ),
        ),
        migrations.AddField(
            model_name="historicalattachment",
            name="member",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="The member that it shows.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="inventory.member",
            ),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="daily_traffic",
            field=models.IntegerField(blank=True, null=True, verbose_name="daily traffic (vehicles)"),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="deck_area_m2",
            field=models.FloatField(
                blank=True, help_text="Left empty, length times width serves.", null=True, verbose_name="deck area (m²)"
            ),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="deck_length_m",
            field=models.FloatField(blank=True, null=True, verbose_name="deck length (m)"),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="deck_width_m",
            field=models.FloatField(blank=True, null=True, verbose_name="deck width (m)"),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="detour_km",
            field=models.FloatField(
                blank=True, help_text="The extra distance if it is closed.", null=True, verbose_name="detour (km)"
            ),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="year_rebuilt",
            field=models.IntegerField(blank=True, null=True, verbose_name="year rebuilt"),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="health_grade",
            field=models.CharField(
                blank=True,
                choices=[("I", "I"), ("II", "II"), ("III", "III"), ("IV", "IV")],
                help_text="Japan's, from I (sound) to IV (emergency).",
                max_length=20,
                verbose_name="health grade",
            ),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="inventory_date",
            field=models.DateField(
                blank=True,
                help_text="Of the newest inventory that was imported. An older one only fills in what is empty.",
                null=True,
                verbose_name="inventory date",
            ),
        ),
        migrations.AddField(
            model_name="historicalbridge",
            name="traffic_status",
            field=models.CharField(
                blank=True,
                choices=[
                    ("open", "Open"),
                    ("posting advised", "Posting advised"),
                    ("posted", "Posted"),
                    ("shored", "Shored"),
                    ("temporary", "Temporary"),
                    ("closed", "Closed"),
                ],
                help_text="Posted means that its loads are limited.",
                max_length=20,
                verbose_name="traffic status",
            ),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="lapse",
            field=models.TextField(
                blank=True, db_default="", default="", editable=False, verbose_name="changed since approval"
            ),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="condition_index",
            field=models.FloatField(blank=True, help_text="From 0 to 100.", null=True, verbose_name="condition index"),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="culvert_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="culvert condition"),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="deck_condition",
            field=models.IntegerField(
                blank=True,
                help_text="On the US National Bridge Inventory's scale, from 0 (failed) to 9 (excellent).",
                null=True,
                verbose_name="deck condition",
            ),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="health_grade",
            field=models.CharField(
                blank=True,
                choices=[("I", "I"), ("II", "II"), ("III", "III"), ("IV", "IV")],
                help_text="Japan's, from I (sound) to IV (emergency).",
                max_length=20,
                verbose_name="health grade",
            ),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="substructure_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="substructure condition"),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="superstructure_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="superstructure condition"),
        ),
        migrations.AddField(
            model_name="historicalinspection",
            name="inventory_date",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="historicalmember",
            name="retired_on",
            field=models.DateField(
                blank=True,
                help_text="When it was removed or taken out of use. For a new member in its place, record a replacement.",
                null=True,
                verbose_name="date retired",
            ),
        ),
        migrations.AddField(
            model_name="historicalmember",
            name="surface_area_m2",
            field=models.FloatField(
                blank=True, help_text="What a treatment would cover.", null=True, verbose_name="surface area (m²)"
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="lapse",
            field=models.TextField(
                blank=True, db_default="", default="", editable=False, verbose_name="changed since approval"
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="condition_index",
            field=models.FloatField(blank=True, help_text="From 0 to 100.", null=True, verbose_name="condition index"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="culvert_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="culvert condition"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="deck_condition",
            field=models.IntegerField(
                blank=True,
                help_text="On the US National Bridge Inventory's scale, from 0 (failed) to 9 (excellent).",
                null=True,
                verbose_name="deck condition",
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="health_grade",
            field=models.CharField(
                blank=True,
                choices=[("I", "I"), ("II", "II"), ("III", "III"), ("IV", "IV")],
                help_text="Japan's, from I (sound) to IV (emergency).",
                max_length=20,
                verbose_name="health grade",
            ),
        ),
        migrations.AddField(
            model_name="inspection",
            name="substructure_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="substructure condition"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="superstructure_condition",
            field=models.IntegerField(blank=True, null=True, verbose_name="superstructure condition"),
        ),
        migrations.AddField(
            model_name="inspection",
            name="inventory_date",
            field=models.DateField(editable=False, null=True),
        ),
        migrations.AddField(
            model_name="member",
            name="retired_on",
            field=models.DateField(
                blank=True,
                help_text="When it was removed or taken out of use. For a new member in its place, record a replacement.",
                null=True,
                verbose_name="date retired",
            ),
        ),
        migrations.AddField(
            model_name="member",
            name="surface_area_m2",
            field=models.FloatField(
                blank=True, help_text="What a treatment would cover.", null=True, verbose_name="surface area (m²)"
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("year_rebuilt__gte", 1700), ("year_rebuilt__lte", 2200)),
                name="bridge_year_rebuilt_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("deck_area_m2__gte", 0.1), ("deck_area_m2__lte", 9000000)),
                name="bridge_deck_area_m2_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("deck_length_m__gte", 0.1), ("deck_length_m__lte", 200000)),
                name="bridge_deck_length_m_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("deck_width_m__gte", 0.1), ("deck_width_m__lte", 1000)),
                name="bridge_deck_width_m_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("daily_traffic__gte", 0), ("daily_traffic__lte", 1000000)),
                name="bridge_daily_traffic_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("detour_km__gte", 0), ("detour_km__lte", 2000)), name="bridge_detour_km_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(("health_grade__in", ("", "I", "II", "III", "IV"))), name="bridge_health_grade_valid"
            ),
        ),
        migrations.AddConstraint(
            model_name="bridge",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("traffic_status__in", ("", "open", "posting advised", "posted", "shored", "temporary", "closed"))
                ),
                name="bridge_traffic_status_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("deck_condition__gte", 0), ("deck_condition__lte", 9)),
                name="inspection_deck_condition_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("superstructure_condition__gte", 0), ("superstructure_condition__lte", 9)),
                name="inspection_superstructure_condition_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("substructure_condition__gte", 0), ("substructure_condition__lte", 9)),
                name="inspection_substructure_condition_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("culvert_condition__gte", 0), ("culvert_condition__lte", 9)),
                name="inspection_culvert_condition_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("condition_index__gte", 0), ("condition_index__lte", 100)),
                name="inspection_condition_index_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="inspection",
            constraint=models.CheckConstraint(
                condition=models.Q(("health_grade__in", ("", "I", "II", "III", "IV"))),
                name="inspection_health_grade_valid",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("surface_area_m2__gte", 0.01), ("surface_area_m2__lte", 9000000)),
                name="member_surface_area_m2_valid",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalTreatment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("life_years", models.FloatField(blank=True, null=True, verbose_name="life (years)")),
                (
                    "renewed_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: how deep the old concrete is taken off.",
                        null=True,
                        verbose_name="renewed depth (mm)",
                    ),
                ),
                (
                    "new_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: the cover afterwards. Empty if it is unchanged.",
                        null=True,
                        verbose_name="new cover (mm)",
                    ),
                ),
                (
                    "equivalent_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Coating: the concrete that resists CO₂ as well.",
                        null=True,
                        verbose_name="equivalent cover (mm)",
                    ),
                ),
                (
                    "inflow_stopped_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Coating and sealer.",
                        null=True,
                        verbose_name="chloride inflow stopped (%)",
                    ),
                ),
                (
                    "extracted_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Extraction: of the chloride in the cover.",
                        null=True,
                        verbose_name="chloride extracted (%)",
                    ),
                ),
                (
                    "resistance_gain_pct",
                    models.FloatField(
                        blank=True, help_text="Strengthening.", null=True, verbose_name="gain in resistance (%)"
                    ),
                ),
                (
                    "rating_gain",
                    models.IntegerField(
                        blank=True,
                        help_text="Rehabilitation: points on the scale from 0 to 9.",
                        null=True,
                        verbose_name="rating gained",
                    ),
                ),
                ("name", models.CharField(db_index=True, max_length=200, verbose_name="name")),
                (
                    "effect",
                    models.CharField(
                        choices=[
                            ("coating", "Coating"),
                            ("sealer", "Sealer"),
                            ("renewal", "Renewal"),
                            ("extraction", "Extraction"),
                            ("realkalisation", "Realkalisation"),
                            ("cathodic-protection", "Cathodic-protection"),
                            ("strengthening", "Strengthening"),
                            ("rehabilitation", "Rehabilitation"),
                            ("replacement", "Replacement"),
                        ],
                        max_length=20,
                        verbose_name="effect",
                    ),
                ),
                (
                    "unit_price",
                    models.FloatField(
                        blank=True, help_text="For a square metre.", null=True, verbose_name="unit price"
                    ),
                ),
                (
                    "priced_per",
                    models.CharField(
                        choices=[("surface", "Surface"), ("deck", "Deck")],
                        default="surface",
                        help_text="The surface treated, or the bridge's deck.",
                        max_length=20,
                        verbose_name="priced per m² of",
                    ),
                ),
                (
                    "currency",
                    models.CharField(blank=True, help_text="The catalogue's.", max_length=3, verbose_name="currency"),
                ),
                (
                    "life_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the life",
                    ),
                ),
                (
                    "effect_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the other figures",
                    ),
                ),
                (
                    "price_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the price",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical treatment",
                "verbose_name_plural": "historical treatments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWork",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Draft"), ("approved", "Approved")],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("approved_at", models.DateTimeField(editable=False, null=True)),
                ("life_years", models.FloatField(blank=True, null=True, verbose_name="life (years)")),
                (
                    "renewed_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: how deep the old concrete is taken off.",
                        null=True,
                        verbose_name="renewed depth (mm)",
                    ),
                ),
                (
                    "new_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: the cover afterwards. Empty if it is unchanged.",
                        null=True,
                        verbose_name="new cover (mm)",
                    ),
                ),
                (
                    "equivalent_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Coating: the concrete that resists CO₂ as well.",
                        null=True,
                        verbose_name="equivalent cover (mm)",
                    ),
                ),
                (
                    "inflow_stopped_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Coating and sealer.",
                        null=True,
                        verbose_name="chloride inflow stopped (%)",
                    ),
                ),
                (
                    "extracted_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Extraction: of the chloride in the cover.",
                        null=True,
                        verbose_name="chloride extracted (%)",
                    ),
                ),
                (
                    "resistance_gain_pct",
                    models.FloatField(
                        blank=True, help_text="Strengthening.", null=True, verbose_name="gain in resistance (%)"
                    ),
                ),
                (
                    "rating_gain",
                    models.IntegerField(
                        blank=True,
                        help_text="Rehabilitation: points on the scale from 0 to 9.",
                        null=True,
                        verbose_name="rating gained",
                    ),
                ),
                (
                    "treatment",
                    models.CharField(
                        help_text="A name in the catalogue, or an effect.", max_length=200, verbose_name="treatment"
                    ),
                ),
                (
                    "effect",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("coating", "Coating"),
                            ("sealer", "Sealer"),
                            ("renewal", "Renewal"),
                            ("extraction", "Extraction"),
                            ("realkalisation", "Realkalisation"),
                            ("cathodic-protection", "Cathodic-protection"),
                            ("strengthening", "Strengthening"),
                            ("rehabilitation", "Rehabilitation"),
                            ("replacement", "Replacement"),
                        ],
                        help_text="Left empty, it is the treatment's.",
                        max_length=20,
                        verbose_name="effect",
                    ),
                ),
                ("date", models.DateField(verbose_name="work date")),
                (
                    "stage",
                    models.CharField(
                        choices=[("done", "Done"), ("planned", "Planned")],
                        default="done",
                        max_length=20,
                        verbose_name="stage",
                    ),
                ),
                ("share_pct", models.FloatField(default=100.0, verbose_name="share of the surface (%)")),
                ("cost", models.FloatField(blank=True, null=True, verbose_name="cost")),
                (
                    "currency",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is the catalogue's.",
                        max_length=3,
                        verbose_name="currency",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000, verbose_name="notes")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "bridge",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.bridge",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Empty for the whole bridge.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical work",
                "verbose_name_plural": "historical works",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Treatment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("life_years", models.FloatField(blank=True, null=True, verbose_name="life (years)")),
                (
                    "renewed_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: how deep the old concrete is taken off.",
                        null=True,
                        verbose_name="renewed depth (mm)",
                    ),
                ),
                (
                    "new_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: the cover afterwards. Empty if it is unchanged.",
                        null=True,
                        verbose_name="new cover (mm)",
                    ),
                ),
                (
                    "equivalent_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Coating: the concrete that resists CO₂ as well.",
                        null=True,
                        verbose_name="equivalent cover (mm)",
                    ),
                ),
                (
                    "inflow_stopped_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Coating and sealer.",
                        null=True,
                        verbose_name="chloride inflow stopped (%)",
                    ),
                ),
                (
                    "extracted_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Extraction: of the chloride in the cover.",
                        null=True,
                        verbose_name="chloride extracted (%)",
                    ),
                ),
                (
                    "resistance_gain_pct",
                    models.FloatField(
                        blank=True, help_text="Strengthening.", null=True, verbose_name="gain in resistance (%)"
                    ),
                ),
                (
                    "rating_gain",
                    models.IntegerField(
                        blank=True,
                        help_text="Rehabilitation: points on the scale from 0 to 9.",
                        null=True,
                        verbose_name="rating gained",
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "effect",
                    models.CharField(
                        choices=[
                            ("coating", "Coating"),
                            ("sealer", "Sealer"),
                            ("renewal", "Renewal"),
                            ("extraction", "Extraction"),
                            ("realkalisation", "Realkalisation"),
                            ("cathodic-protection", "Cathodic-protection"),
                            ("strengthening", "Strengthening"),
                            ("rehabilitation", "Rehabilitation"),
                            ("replacement", "Replacement"),
                        ],
                        max_length=20,
                        verbose_name="effect",
                    ),
                ),
                (
                    "unit_price",
                    models.FloatField(
                        blank=True, help_text="For a square metre.", null=True, verbose_name="unit price"
                    ),
                ),
                (
                    "priced_per",
                    models.CharField(
                        choices=[("surface", "Surface"), ("deck", "Deck")],
                        default="surface",
                        help_text="The surface treated, or the bridge's deck.",
                        max_length=20,
                        verbose_name="priced per m² of",
                    ),
                ),
                (
                    "currency",
                    models.CharField(blank=True, help_text="The catalogue's.", max_length=3, verbose_name="currency"),
                ),
                (
                    "life_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the life",
                    ),
                ),
                (
                    "effect_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the other figures",
                    ),
                ),
                (
                    "price_source",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is marked as assumed.",
                        max_length=300,
                        verbose_name="source of the price",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True), name="treatment_name_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "effect__in",
                                (
                                    "coating",
                                    "sealer",
                                    "renewal",
                                    "extraction",
                                    "realkalisation",
                                    "cathodic-protection",
                                    "strengthening",
                                    "rehabilitation",
                                    "replacement",
                                ),
                            )
                        ),
                        name="treatment_effect_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("life_years__gte", 0), ("life_years__lte", 200)),
                        name="treatment_life_years_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("renewed_depth_mm__gte", 0), ("renewed_depth_mm__lte", 1000)),
                        name="treatment_renewed_depth_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("new_cover_mm__gte", 1), ("new_cover_mm__lte", 500)),
                        name="treatment_new_cover_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("equivalent_cover_mm__gte", 0), ("equivalent_cover_mm__lte", 5000)),
                        name="treatment_equivalent_cover_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("inflow_stopped_pct__gte", 0), ("inflow_stopped_pct__lte", 100)),
                        name="treatment_inflow_stopped_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("extracted_pct__gte", 0), ("extracted_pct__lte", 100)),
                        name="treatment_extracted_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("resistance_gain_pct__gte", 0), ("resistance_gain_pct__lte", 500)),
                        name="treatment_resistance_gain_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("rating_gain__gte", 0), ("rating_gain__lte", 9)),
                        name="treatment_rating_gain_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("unit_price__gte", 0), ("unit_price__lte", 1000000000000.0)),
                        name="treatment_unit_price_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("priced_per__in", ("surface", "deck"))), name="treatment_priced_per_valid"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Work",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                (
                    "status",
                    models.CharField(
                        choices=[("draft", "Draft"), ("approved", "Approved")],
                        default="draft",
                        editable=False,
                        max_length=10,
                    ),
                ),
                ("approved_at", models.DateTimeField(editable=False, null=True)),
                ("life_years", models.FloatField(blank=True, null=True, verbose_name="life (years)")),
                (
                    "renewed_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: how deep the old concrete is taken off.",
                        null=True,
                        verbose_name="renewed depth (mm)",
                    ),
                ),
                (
                    "new_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Renewal: the cover afterwards. Empty if it is unchanged.",
                        null=True,
                        verbose_name="new cover (mm)",
                    ),
                ),
                (
                    "equivalent_cover_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Coating: the concrete that resists CO₂ as well.",
                        null=True,
                        verbose_name="equivalent cover (mm)",
                    ),
                ),
                (
                    "inflow_stopped_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Coating and sealer.",
                        null=True,
                        verbose_name="chloride inflow stopped (%)",
                    ),
                ),
                (
                    "extracted_pct",
                    models.FloatField(
                        blank=True,
                        help_text="Extraction: of the chloride in the cover.",
                        null=True,
                        verbose_name="chloride extracted (%)",
                    ),
                ),
                (
                    "resistance_gain_pct",
                    models.FloatField(
                        blank=True, help_text="Strengthening.", null=True, verbose_name="gain in resistance (%)"
                    ),
                ),
                (
                    "rating_gain",
                    models.IntegerField(
                        blank=True,
                        help_text="Rehabilitation: points on the scale from 0 to 9.",
                        null=True,
                        verbose_name="rating gained",
                    ),
                ),
                (
                    "treatment",
                    models.CharField(
                        help_text="A name in the catalogue, or an effect.", max_length=200, verbose_name="treatment"
                    ),
                ),
                (
                    "effect",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("coating", "Coating"),
                            ("sealer", "Sealer"),
                            ("renewal", "Renewal"),
                            ("extraction", "Extraction"),
                            ("realkalisation", "Realkalisation"),
                            ("cathodic-protection", "Cathodic-protection"),
                            ("strengthening", "Strengthening"),
                            ("rehabilitation", "Rehabilitation"),
                            ("replacement", "Replacement"),
                        ],
                        help_text="Left empty, it is the treatment's.",
                        max_length=20,
                        verbose_name="effect",
                    ),
                ),
                ("date", models.DateField(verbose_name="work date")),
                (
                    "stage",
                    models.CharField(
                        choices=[("done", "Done"), ("planned", "Planned")],
                        default="done",
                        max_length=20,
                        verbose_name="stage",
                    ),
                ),
                ("share_pct", models.FloatField(default=100.0, verbose_name="share of the surface (%)")),
                ("cost", models.FloatField(blank=True, null=True, verbose_name="cost")),
                (
                    "currency",
                    models.CharField(
                        blank=True,
                        help_text="Left empty, it is the catalogue's.",
                        max_length=3,
                        verbose_name="currency",
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=10000, verbose_name="notes")),
                (
                    "approved_by",
                    models.ForeignKey(
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "bridge",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="works", to="inventory.bridge"
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for the whole bridge.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="works",
                        to="inventory.member",
                    ),
                ),
            ],
            options={
                "ordering": ["-date", "-id"],
                "permissions": [("approve_work", "Can approve and reopen a work")],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("treatment", ""), _negated=True), name="work_treatment_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("stage__in", ("", "done", "planned"))), name="work_stage_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "effect__in",
                                (
                                    "",
                                    "coating",
                                    "sealer",
                                    "renewal",
                                    "extraction",
                                    "realkalisation",
                                    "cathodic-protection",
                                    "strengthening",
                                    "rehabilitation",
                                    "replacement",
                                ),
                            )
                        ),
                        name="work_effect_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("share_pct__gte", 0), ("share_pct__lte", 100)), name="work_share_pct_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("life_years__gte", 0), ("life_years__lte", 200)),
                        name="work_life_years_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("renewed_depth_mm__gte", 0), ("renewed_depth_mm__lte", 1000)),
                        name="work_renewed_depth_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("new_cover_mm__gte", 1), ("new_cover_mm__lte", 500)),
                        name="work_new_cover_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("equivalent_cover_mm__gte", 0), ("equivalent_cover_mm__lte", 5000)),
                        name="work_equivalent_cover_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("inflow_stopped_pct__gte", 0), ("inflow_stopped_pct__lte", 100)),
                        name="work_inflow_stopped_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("extracted_pct__gte", 0), ("extracted_pct__lte", 100)),
                        name="work_extracted_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("resistance_gain_pct__gte", 0), ("resistance_gain_pct__lte", 500)),
                        name="work_resistance_gain_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("rating_gain__gte", 0), ("rating_gain__lte", 9)),
                        name="work_rating_gain_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cost__gte", 0), ("cost__lte", 1000000000000000.0)), name="work_cost_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("approved_at", None), ("approved_by", None), ("status", "draft")),
                            models.Q(
                                ("approved_at__isnull", False), ("approved_by__isnull", False), ("status", "approved")
                            ),
                            _connector="OR",
                        ),
                        name="work_approval_whole",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalWorkAttachment",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("file", models.TextField(max_length=100)),
                ("filename", models.CharField(editable=False, max_length=255)),
                (
                    "kind",
                    models.CharField(
                        choices=[("photo", "Photo"), ("certificate", "Laboratory certificate"), ("other", "Other")],
                        default="photo",
                        max_length=20,
                    ),
                ),
                ("caption", models.CharField(blank=True, max_length=200)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "work",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="inventory.work",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical work attachment",
                "verbose_name_plural": "historical work attachments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="WorkAttachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("updated_at", models.DateTimeField(auto_now=True)),
                ("file", models.FileField(upload_to=bridges.inventory.models.inspection.attachment_path)),
                ("filename", models.CharField(editable=False, max_length=255)),
                (
                    "kind",
                    models.CharField(
                        choices=[("photo", "Photo"), ("certificate", "Laboratory certificate"), ("other", "Other")],
                        default="photo",
                        max_length=20,
                    ),
                ),
                ("caption", models.CharField(blank=True, max_length=200)),
                (
                    "work",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="attachments", to="inventory.work"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.SeparateDatabaseAndState(
            state_operations=[
                migrations.AlterField(
                    model_name="bridge",
                    name="condition_index",
                    field=models.FloatField(
                        blank=True,
                        help_text="The owner's own index, from 0 to 100.",
                        null=True,
                        verbose_name="condition index",
                    ),
                ),
                migrations.AlterField(
                    model_name="historicalbridge",
                    name="condition_index",
                    field=models.FloatField(
                        blank=True,
                        help_text="The owner's own index, from 0 to 100.",
                        null=True,
                        verbose_name="condition index",
                    ),
                ),
            ],
        ),
    ]
