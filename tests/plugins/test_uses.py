"""A method is given what it declares; one that declares nothing, what release 1.0.0 gave it."""

import copy
import datetime

import pytest
from pydantic import create_model

from plugins import Bridge, Core, ExternalIndex, Inspection, Member, Method, Snapshot, Uses
from plugins.contract import fingerprint
from plugins.frozen import Frozen
from plugins.registry import installed
from plugins.testing import find_breaches, sample_snapshots
from plugins.unbiased_jc import UnbiasedJC
from plugins.uses import RELEASE_1_0
from testbed.files import ROOT
from testbed.samples import assess
from tests.plugins.test_built_in_methods import SLUGS

FULL = Snapshot.model_validate_json((ROOT / "tests/data/snapshot_1_0.json").read_text(encoding="utf-8"))

# Computed by release 1.0.0.
PINNED = [
    ({}, "b583d886e18ef6d9585f9bc2a61429172022d8783c5881d8ee4c498bf258004f"),
    ({"uses_year": True, "uses_history": True}, "dc1155244941da536d0c4f7d954af3594315e9a121ccdbd0839a5a6cad5dbff2"),
    (
        {"uses_indices": False, "uses_untested_members": False},
        "0577cdcdfd0918a10ad0ea08e17ebcba30d9cb590cc2ff0ef136bf21501fafee",
    ),
    (
        {"uses_history": True, "uses_untested_members": False},
        "8c183808225eb4c0849dc9cfc38b254920c10ad3dde9a6bab7c45f4e76951bf8",
    ),
]


def method(**declared):
    return type("Stub", (Method,), {"check": 0, "run": 0} | declared)()


@pytest.mark.parametrize(("flags", "pinned"), PINNED)
def test_a_method_that_declares_nothing_keeps_its_fingerprints(flags, pinned):
    assert fingerprint("stub", "1", method(**flags).narrow(FULL).to_json(), "{}") == pinned


class Later(Frozen):
    cost: float


def grown(record):
    """As a later release might give it: every record with one more field and one more kind under it."""
    if isinstance(record, tuple):
        return tuple(map(grown, record))
    if not isinstance(record, Frozen):
        return record
    model = create_model("Grown", __base__=type(record), area=(float | None, None), later=(tuple[Later, ...], ()))
    return model(**{name: grown(value) for name, value in record}, area=5, later=[Later(cost=1)])


def test_it_is_given_no_field_or_kind_added_later():
    stub, full = method(uses_history=True, uses_year=True), grown(FULL)
    assert "area" in full.inspection.cores[0].chloride_profile[0].model_dump(exclude_defaults=True)
    stored = stub.narrow(full).model_dump_json(exclude_defaults=True, serialize_as_any=True)
    assert stored == FULL.to_json()


def test_only_what_is_declared_is_given():
    uses = Uses(
        bridge=["exposure"], members=["kind"], cores=["carbonation_depth_mm"], indices=["beta"], modes=["shear"]
    )
    stub = method(uses=uses, uses_history=True, uses_untested_members=False)
    first, second, _ = FULL.inspection.cores
    assert stub.narrow(FULL) == Snapshot(
        bridge=Bridge(exposure="splash"),
        members=[Member(code="G1", kind="girder"), Member(code="P1", kind="pier"), Member(code="A1")],
        inspection=Inspection(
            date="2020-06-01",
            cores=[
                Core(label="C1", member="G1", carbonation_depth_mm=first.carbonation_depth_mm),
                Core(label="C2", member="P1", carbonation_depth_mm=second.carbonation_depth_mm),
            ],
            indices=[ExternalIndex(mode="shear", beta=1.5)],
        ),
        earlier=[Inspection(date="2005-06-01", cores=[Core(label="old", member="A1", carbonation_depth_mm=0)])],
        year=2020,
    )
    assert stub.narrow(stub.narrow(FULL)) == stub.narrow(FULL)


def test_a_profile_comes_whole_and_an_unnamed_kind_not_at_all():
    given = method(uses=Uses(cores=["chloride_profile"])).narrow(FULL).inspection
    profile = FULL.inspection.cores[0].chloride_profile
    assert given == Inspection(date="2020-06-01", cores=[Core(label="C1", member="G1", chloride_profile=profile)])


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        ({"cores": ["cover"]}, '"cover" is no field of cores. Choose from: label'),
        ({"core": ["cover_mm"]}, '"core" is no kind of record'),
        ({"indices": [], "modes": ["bending"]}, '"bending" is no mode'),
        ({"cores": "cover_mm"}, "takes a list of names"),
    ],
)
def test_a_slip_in_a_declaration_is_named(declared, words):
    with pytest.raises((ValueError, TypeError), match=words):
        Uses(**declared)


def test_extending_a_built_in_method_does_not_take_its_declaration():
    class Extended(UnbiasedJC):
        pass

    class Declared(UnbiasedJC):
        uses = Uses(cores=["strength_mpa"])

    class Derived(Declared):
        pass

    assert Extended().narrow(FULL) == method(uses_history=True, uses_indices=False, uses_untested_members=False).narrow(
        FULL
    )
    assert Derived.uses is Declared.uses


def test_the_contract_check_finds_a_field_that_is_read_but_not_declared():
    class Forgetful(UnbiasedJC):
        uses = Uses(members=["kind", "design_cover_mm", "design_cover_sd_mm"], cores=["carbonation_depth_mm"])

    breaches = find_breaches(Forgetful, [sample_snapshots()["every kind of data"]], samples=False)
    assert [(one.rule, "`uses` leaves out" in one.message) for one in breaches] == [("declaration", True)]


@pytest.mark.parametrize("slug", SLUGS)
def test_a_built_in_method_gives_the_same_from_the_full_snapshot(slug):
    declared, samples = installed().get(slug), sample_snapshots()
    undeclared = copy.copy(declared)
    ratings = declared.uses.fields.get("inspection", ())
    undeclared.uses = Uses(**RELEASE_1_0.fields, inspection=ratings, modes=RELEASE_1_0.modes, keep_empty=True)
    three = samples["three inspections"]
    full = samples["every kind of data"].model_copy(
        update={"bridge": FULL.bridge, "earlier": (Inspection(date=datetime.date(1990, 1, 1)), *three.earlier)}
    )
    assert len(declared.narrow(full).to_json()) < len(undeclared.narrow(full).to_json())
    assert assess(declared, full) == assess(undeclared, full)
