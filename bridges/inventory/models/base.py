"""Turns the rules into fields, constraints and validation."""

from contextlib import AbstractContextManager
from typing import Any, ClassVar

from django.apps import apps
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models, transaction
from django.db.models import Q
from simple_history.models import HistoricalRecords

from bridges.inventory import grounds, kinds, limits
from bridges.inventory.kind import Kind
from bridges.inventory.locks import hold_bridges
from bridges.inventory.rules import Choice, Date, Problems, Quantity, Text
from bridges.inventory.signals import announce_change

_OPTION_LABELS = {
    "pct_cement": "% of cement",
    "pct_concrete": "% of concrete",
    "kg_m3": "kg/m³",
    "lb_yd3": "lb/yd³",
    "rc t-girder": "RC T-girder",
    **{grade: grade for grade in ("II", "III", "IV")},
}


def option_label(option: str) -> str:
    if option in _OPTION_LABELS:
        return _OPTION_LABELS[option]
    return f"RC {option[3:]}" if option.startswith("rc ") else option.capitalize()


def described(kind: Kind, name: str) -> dict[str, Any]:
    """The arguments of the model field that holds one of a kind's values."""
    rule = kind.fields[name]
    if isinstance(rule, Quantity):
        return {"verbose_name": rule.title}
    if isinstance(rule, Date):
        return {"verbose_name": rule.label}
    if isinstance(rule, Text):
        return {"verbose_name": rule.label, "max_length": rule.max_length}
    choices = [(option, option_label(option)) for option in rule.options]
    return {"verbose_name": rule.label, "max_length": 20, "choices": choices}


def backing_constraints(kind: Kind, prefix: str = "") -> list[models.BaseConstraint]:
    """A database check for each range and choice, and against empty text in the required fields."""
    conditions, required, prefix = {}, kind.required, prefix or kind.name
    for name, rule in kind.fields.items():
        if isinstance(rule, Quantity):
            conditions[name] = Q(**{f"{name}__gte": rule.low, f"{name}__lte": rule.high})
        elif isinstance(rule, Choice):
            conditions[name] = Q(**{f"{name}__in": rule.options if name in required else ("", *rule.options)})
        elif isinstance(rule, Text) and name in required:
            conditions[name] = ~Q(**{name: ""})
    return [models.CheckConstraint(name=f"{prefix}_{name}_valid", condition=q) for name, q in conditions.items()]


class Record(models.Model):
    """Validated on every save, kept in history, and announced so that results follow."""

    declared: ClassVar[Kind]
    twin_text: ClassVar[str] = ""
    """What to say of a second record with the same key, where the general sentence reads badly."""

    updated_at = models.DateTimeField(auto_now=True)
    history = HistoricalRecords(inherit=True, excluded_fields=["updated_at", "readings_changed_at"])

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        with transaction.atomic():
            with self._writing():
                self.clean()
                labels_only = self.only_relabelled()
                super().save(*args, **kwargs)
            announce_change(self.bridge_ids(), labels_only)

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with transaction.atomic():
            bridge_ids = self.bridge_ids()
            with self._writing():
                if reason := self.locked_reason():
                    raise ValidationError(reason, code="locked")
                deleted = super().delete(*args, **kwargs)
            announce_change(bridge_ids)
        return deleted

    def _writing(self) -> AbstractContextManager[None]:
        bridge_ids = self.bridge_ids()
        hold_bridges(bridge_ids)
        self.before_write()
        return grounds.watching(bridge_ids if grounds.grounding_fields(self.declared) else ())

    def clean(self) -> None:
        problems = self.problems(self.values())
        parent = self.declared.parent
        if parent and self.has_changed(f"{parent.name}_id"):
            problems[NON_FIELD_ERRORS] = f"A {self._meta.verbose_name} cannot move to another {parent.name}."
        if self.pk is None and not problems and (refusal := self._beyond_the_limit()):
            problems[NON_FIELD_ERRORS] = refusal
        if problems:
            raise ValidationError(problems)

    def _beyond_the_limit(self) -> str:
        kind = self.declared
        if kind.name not in limits.MOST_OF_A_BRIDGE or (bridge_id := self.owning_bridge_id()) is None:
            return ""
        return limits.too_many(kind.name, of_bridges(kind, [bridge_id]).count() + 1)

    def get_constraints(self) -> Any:
        # The checks only back `clean`, which has said the same in better words and without a query each.
        return [
            (model, [one for one in constraints if not isinstance(one, models.CheckConstraint)])
            for model, constraints in super().get_constraints()
        ]

    def values(self) -> dict[str, Any]:
        return {field.attname: getattr(self, field.attname) for field in self._meta.concrete_fields}

    def has_changed(self, *names: str) -> bool:
        """Whether any of these fields differs from what is stored."""
        if self.pk is None:
            return False
        stored = type(self)._default_manager.filter(pk=self.pk).values_list(*names).first()
        return stored is not None and stored != tuple(getattr(self, name) for name in names)

    def only_relabelled(self) -> bool:
        """Whether what differs from the stored record bears on no result and no advice."""
        return False

    def problems(self, values: dict[str, Any]) -> Problems:
        problems = self.place_problems() | self.declared.problems(values)
        return problems or (self._twin_problems() if self.declared in kinds.PLAIN else {})

    def place_problems(self) -> Problems:
        """What is wrong with where the record is, whatever its values."""
        member, parent = getattr(self, "member", None), self.declared.parent
        if member and parent and (owner := getattr(self, parent.name, None)):
            bridge_id = owner.owning_bridge_id()
            if bridge_id and member.bridge_id != bridge_id:
                other = "" if parent is kinds.BRIDGE else f" than the {parent.noun}"
                return {"member": f"Member {member} belongs to another bridge{other}."}
        return {NON_FIELD_ERRORS: reason} if (reason := self.locked_reason()) else {}

    def _twin_problems(self) -> Problems:
        kind = self.declared
        key = (kind.parent.name, *kind.key) if kind.parent else kind.key
        twins = type(self)._default_manager.filter(**{name: self.serializable_value(name) for name in key})
        if not (kind.key and twins.exclude(pk=self.pk).exists()):
            return {}
        whose = f" of this {kind.parent.noun}" if kind.parent else ""
        return {kind.key[-1]: self.twin_text or f"Another {kind.noun}{whose} has the same {kind.key_in_words}."}

    def owning_bridge_id(self) -> int | None:
        """None for a catalogue's entry, and in a form that has not named the parent yet."""
        parent = self.declared.parent
        if parent is kinds.BRIDGE:
            return self.serializable_value("bridge")
        owner = getattr(self, parent.name, None) if parent else None
        return owner.owning_bridge_id() if owner else None

    def bridge_ids(self) -> list[int]:
        return [bridge_id] if (bridge_id := self.owning_bridge_id()) else []

    def locked_reason(self) -> str:
        """Why the record cannot be changed or deleted now; empty when it can."""
        return ""

    def before_write(self) -> None:
        """Called once the bridge is held, so that `locked_reason` stands until the transaction ends."""


def model_of(kind: Kind) -> type[Record]:
    return apps.get_model("inventory", kind.model, require_ready=False)


def of_bridges(kind: Kind, bridges: Any) -> models.QuerySet[Any]:
    """The records of one kind that belong to these bridges, given as ids or as a query of ids."""
    path = "pk" if kind is kinds.BRIDGE else kind.path_to(kinds.BRIDGE)
    return model_of(kind)._default_manager.filter(**{f"{path}__in": bridges})
