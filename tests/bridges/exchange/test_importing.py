import datetime
import threading

import pytest
from django.core.management import CommandError, call_command
from django.db import connection, connections

from bridges.assessments.models import BridgeStatus
from bridges.exchange import importing
from bridges.exchange.importing import Import
from bridges.exchange.models import SavedMapping
from bridges.exchange.reading.sources import Source
from bridges.exchange.storing.changes import KINDS
from bridges.inventory import approval, snapshots
from bridges.inventory.models import Bridge, ChlorideReading, CoreTest, ExternalIndex, Inspection
from testbed.files import SAMPLES
from tests.support.records import make_user
from tests.support.spreadsheets import codes, read_files, saved, snapshots_of


def cores(*rows, columns="member,core,cover_mm", date="2020-05-06"):
    return f"bridge,inspection_date,{columns}\n" + "".join(f"B,{date},{row}\n" for row in rows)


def unlabelled(*covers):
    return cores(*covers, columns="cover_mm")


def profile(*rows):
    return cores(*rows, columns="core,profile_depth_mm,chloride_content_kg_m3")


def stored_cores():
    return list(CoreTest.objects.values_list("label", "member__code", "cover_mm"))


def everything():
    return [list(manager.values()) for model in KINDS for manager in (model.objects, model.history)]


def errors(outcome):
    return codes(outcome.reading.messages.errors)


def warnings(outcome):
    return codes(outcome.reading.messages.warnings)


@pytest.mark.parametrize("backwards", [False, True])
def test_the_server_and_assess_build_the_same_snapshots(db, backwards):
    paths = sorted(SAMPLES.glob("*.csv"), reverse=backwards)
    call_command("import", *paths, verbosity=0)
    names = dict(Bridge.objects.values_list("pk", "code"))
    served = {names[pk]: [one.snapshot.to_json() for one in found] for pk, found in snapshots.load(names).items()}
    read = snapshots_of(read_files([Source.at(path) for path in paths]))
    assert served == {code: [one.to_json() for one in found] for code, found in read.items()}
    assert BridgeStatus.objects.filter(changed=True).count() == len(names) == 16

    BridgeStatus.objects.update(changed=False)
    before = everything()
    call_command("import", *reversed(paths), verbosity=0)
    assert everything() == before
    assert not BridgeStatus.objects.filter(changed=True).exists()


def test_one_bad_row_in_one_file_stores_nothing(store):
    assert errors(store(cores("M,1,30"), "bridge,year_built\nC,1960\nB,2021\n")) == ["value"]
    assert not any(everything())


def test_a_crash_while_writing_stores_nothing(store, monkeypatch):
    monkeypatch.setattr("bridges.exchange.storing.writing.announce_change", lambda ids: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        store(cores("M,1,30"))
    assert not any(everything())


def test_rules_hold_against_stored_values(store):
    store("bridge,year_built,inspection_date,latitude,longitude\nB,1960,2000-01-01,1,2\n")
    assert errors(store("bridge_code,year_built\nB,2001\n")) == ["value"]
    assert errors(store(cores("M,1,30", date="1959-01-01"))) == ["value"]
    assert store("bridge,latitude\nB,3\n").succeeded


def test_a_correction_is_shown_kept_in_history_and_announced(store):
    user = make_user("Inspector")
    store(cores("M,1,30", "M,2,30"), user=user)
    BridgeStatus.objects.update(changed=False)
    before = Inspection.objects.get().readings_changed_at
    outcome = store(cores("M,1,30", "M,2,35"), user=user)
    assert outcome.changes.sentences == ["B, 2020-05-06, core 2: cover (mm) 30 → 35."]
    assert stored_cores() == [("1", "M", 30), ("2", "M", 35)]
    history = CoreTest.objects.get(label="2").history.order_by("history_id")
    assert [(one.history_type, one.cover_mm, one.history_user) for one in history] == [("+", 30, user), ("~", 35, user)]
    assert history[0].history_change_reason == "Imported from file1.csv"
    assert CoreTest.objects.get(label="2").updated_at == Inspection.objects.get().readings_changed_at > before
    assert BridgeStatus.objects.get().changed


def test_an_empty_cell_erases_only_when_asked_to(store):
    store(cores("M,1,30"))
    assert warnings(store(cores("M,1,"))) == ["kept"]
    assert stored_cores() == [("1", "M", 30)]
    assert store(cores("M,1,"), existing="replace").changes.sentences[0].endswith("30 → empty.")
    assert stored_cores() == [("1", "M", None)]


class TestWhichCore:
    def test_equal_cores_without_labels_are_two_cores_and_are_not_doubled(self, store):
        store(unlabelled(30, 30, 40))
        assert store(unlabelled(40, 30, 30)).changes.total == 0
        assert stored_cores() == [("#1", None, 30), ("#2", None, 30), ("#3", None, 40)]

    @pytest.mark.parametrize(
        ("existing", "covers"), [("update", [30, 40]), ("add", [30, 40, 30, 45]), ("replace", [30, 45])]
    )
    def test_other_cores_without_labels_need_a_decision(self, store, existing, covers):
        store(unlabelled(30, 40))
        assert store(unlabelled(30, 45), existing=existing).succeeded == (existing != "update")
        assert store(unlabelled(30, 45), existing=existing).changes.total == 0
        assert [cover for _, _, cover in stored_cores()] == covers

    def test_labels_given_later_do_not_double_the_cores(self, store):
        store(unlabelled(30, 40))
        assert errors(store(cores("M,1,30", "M,2,40"))) == ["which-core"]

    def test_labels_that_restart_are_joined_to_their_members_and_found_again(self, store):
        store(cores("Deck,1,30", "Deck,2,31", "Pier,1,40"))
        store(cores("Deck,1,33", "Deck,2,31"))
        store(cores("2,32", columns="core,cover_mm"))
        assert stored_cores() == [("Deck/1", "Deck", 33), ("Deck/2", "Deck", 32), ("Pier/1", "Pier", 40)]
        assert errors(store(cores("1,35", columns="core,cover_mm"))) == ["which-core"]

    def test_a_longer_file_in_which_labels_begin_to_restart(self, store):
        store(cores("Deck,1,30"))
        store(cores("Pier,1,40", "Deck,1,30"))
        assert stored_cores() == [("1", "Deck", 30), ("Pier/1", "Pier", 40)]

    @pytest.mark.parametrize(
        ("existing", "expected"),
        [
            ("update", [("1", "Deck", 30)]),
            ("add", [("1", "Deck", 30), ("Pier/1", "Pier", 40)]),
            ("replace", [("1", "Pier", 40)]),
        ],
    )
    def test_a_stored_label_on_another_member_needs_a_decision(self, store, existing, expected):
        store(cores("Deck,1,30"))
        for _ in range(2):
            assert store(cores("Pier,1,40"), existing=existing).succeeded == (existing != "update")
            assert stored_cores() == expected

    def test_adding_never_overwrites(self, store):
        store(cores("M,1,30"))
        assert errors(store(cores("M,1,40"), existing="add")) == ["which-core"]

    def test_two_files_of_one_import_complete_each_other_but_may_not_disagree(self, store):
        assert errors(store(cores("M,1,30"), cores("M,1,31"))) == ["conflict"]
        store(cores("M,1,30"), cores("1,28", columns="core,strength_mpa"), cores("M,2,31"))
        assert list(CoreTest.objects.values_list("cover_mm", "strength_mpa")) == [(30, 28), (31, None)]

    def test_the_same_file_given_twice_counts_once(self, store):
        assert warnings(store(unlabelled(30), unlabelled(30))) == ["repeated"]
        assert CoreTest.objects.count() == 1

    def test_a_core_dropped_or_renamed_in_the_file_is_kept_with_a_word_or_deleted(self, store):
        store(cores("M,1,30", "M,2,31"), profile("2,5,1"))
        assert "kept: core 2" in store(cores("M,1,30", "M,2a,31")).reading.messages.warnings[0].text
        store(cores("M,1,30", "M,2a,31"), existing="replace")
        assert stored_cores() == [("1", "M", 30), ("2a", "M", 31)]
        assert CoreTest.history.get(history_type="-").label == "2"
        assert (ChlorideReading.objects.count(), ChlorideReading.history.filter(history_type="-").count()) == (0, 1)

    def test_the_same_cores_under_a_corrected_date_are_pointed_out(self, store):
        store(cores("M,1,30", "M,2,31"))
        assert warnings(store(cores("M,1,30", "M,2,31", date="2020-06-05"))) == ["repeated"]


def test_a_profile_is_corrected_point_by_point(store):
    def points():
        return list(ChlorideReading.objects.values_list("depth_mm", "content"))

    store(profile("1,5,3", "1,15,2"))
    assert warnings(store(profile("1,5,4", "1,20,2"))) == ["kept"]
    assert points() == [(5, 4), (15, 2), (20, 2)]
    store(profile("1,5,4", "1,20,2"), existing="replace")
    assert points() == [(5, 4), (20, 2)]


def test_an_index_may_turn_from_a_value_into_a_range(store):
    store(cores("flexure,3", columns="mode,beta"))
    store(cores("flexure,2,2.5", columns="mode,beta_low,beta_high"))
    assert list(ExternalIndex.objects.values_list("beta", "beta_low", "beta_high")) == [(None, 2, 2.5)]


def test_a_name_finds_its_bridge_unless_two_share_it(store):
    store(cores("M,1,30"), "bridge_code,bridge\n17,B\n18,Twin\n19,Twin\n")
    assert Inspection.objects.get().bridge.code == "17"
    assert warnings(store("bridge,year_built\nb,1960\n")) == ["lookalike"]
    assert Bridge.objects.values_list("name", "year_built").get(code="17") == ("B", 1960)
    assert errors(store("bridge,year_built\nTwin,1960\n")) == ["which-bridge"]


def test_an_approved_inspection_is_not_overwritten(store):
    store(cores("M,1,30", "M,2,31"))
    approval.approve(Inspection.objects.get(), make_user("Engineer"))
    before = everything()
    assert store(cores("M,1,30", "M,2,31")).succeeded
    assert errors(store(cores("M,1,35"))) == ["approved"]
    assert errors(store(cores("M,3,35"))) == ["approved"]
    assert errors(store(cores("M,1,30"), existing="replace")) == ["approved"]
    assert errors(store(profile("1,5,3"))) == ["approved"]
    assert errors(store(cores("Lab", columns="inspector"))) == ["approved"]
    assert everything() == before


def test_an_approval_while_the_files_are_read_is_respected(store, monkeypatch):
    store(cores("M,1,30"))
    read = importing.read

    def read_then_approve(*arguments):
        reading = read(*arguments)
        approval.approve(Inspection.objects.get(), make_user("Engineer"))
        return reading

    monkeypatch.setattr(importing, "read", read_then_approve)
    assert errors(store(cores("M,1,35"))) == ["approved"]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_an_approval_waits_for_an_import_that_has_compared(store, monkeypatch):
    store(cores("M,1,30"))
    inspection, engineer, write = Inspection.objects.get(), make_user("Engineer"), importing.write

    def approve():
        approval.approve(inspection, engineer)
        connections.close_all()

    approver = threading.Thread(target=approve)

    def write_slowly(*arguments):
        approver.start()
        approver.join(0.5)
        assert approver.is_alive()
        write(*arguments)

    monkeypatch.setattr(importing, "write", write_slowly)
    monkeypatch.setattr("bridges.assessments.planner.refresh", lambda ids: [])
    assert store(cores("M,1,35")).succeeded
    approver.join()
    assert Inspection.objects.get().is_approved


def test_an_import_needs_the_permissions_for_what_it_does(store):
    assert set(errors(store(cores("M,1,30"), user=make_user("Viewer")))) == {"permission"}
    assert not any(everything())


def test_a_preview_only_reads_and_binds_the_import(store, tmp_path, django_assert_max_num_queries):
    store(cores("M,1,30"))
    (tmp_path / "later").mkdir()
    sources = saved(tmp_path / "later", cores("M,1,35"))
    with django_assert_max_num_queries(9) as queries:
        digest = Import(sources).preview().changes.digest
    assert all(query["sql"].startswith("SELECT") for query in queries)
    store(cores("M,1,32"))
    assert errors(Import(sources, previewed=digest).run()) == ["overtaken"]


def test_the_number_of_queries_does_not_grow_with_the_rows(store, django_assert_max_num_queries):
    text = "bridge,inspection_date,member,core,cover_mm\n"
    text += "".join(f"B{at // 5},2020-05-06,M,{at},30\n" for at in range(400))
    with django_assert_max_num_queries(25):
        assert store(text).changes.counts["cores"]["created"] == 400


class TestCommand:
    def test_a_dry_run_shows_and_stores_nothing(self, db, tmp_path, capsys):
        call_command("import", saved(tmp_path, cores("M,1,30"))[0].path, "--dry-run", "--save-mapping", "Lab")
        assert "Cores: 1 created." in capsys.readouterr().out
        assert not any(everything())
        assert not SavedMapping.objects.exists()

    def test_errors_go_to_standard_error(self, db, tmp_path, capsys):
        with pytest.raises(CommandError, match=r"2 errors\. Nothing was imported"):
            call_command("import", saved(tmp_path, cores("M,1,-4"))[0].path, tmp_path / "absent.csv")
        said = capsys.readouterr().err
        assert "row 2, column E (cover_mm): Cover cannot be negative" in said
        assert "absent.csv: The file cannot be opened" in said

    def test_a_saved_mapping_serves_the_next_file_without_the_last_one_s_bridge(self, db, tmp_path):
        first, second = saved(tmp_path, "Tag;Tiefe\n04.03.2021;1,2\n", "Tag;Tiefe\n05.03.2021;2\n")
        flags = ["--column", "Tag=inspection_date", "--column", "Tiefe=carbonation_depth_cm", "--date-order", "dmy"]
        call_command("import", first.path, *flags, "--value", "bridge=A", "--save-mapping", "Lab")
        with pytest.raises(CommandError, match="1 error"):
            call_command("import", second.path, "--mapping", "Lab")
        call_command("import", second.path, "--mapping", "Lab", "--value", "bridge=B")
        found = CoreTest.objects.values_list("inspection__bridge__name", "inspection__date", "carbonation_depth_mm")
        assert list(found) == [("A", datetime.date(2021, 3, 4), 12), ("B", datetime.date(2021, 3, 5), 20)]
        with pytest.raises(CommandError, match="The saved ones are: Lab"):
            call_command("import", second.path, "--mapping", "Other")
