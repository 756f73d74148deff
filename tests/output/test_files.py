import errno
import stat
from pathlib import Path

import pytest

from reach_assess.output import files
from reach_assess.output.files import check_target, draft_for, move_all_into_place, replacing
from reach_assess.problems import InputError


@pytest.fixture
def earlier(tmp_path):
    path = tmp_path / "report.html"
    path.write_text("earlier")
    return path


def test_a_file_is_replaced_only_when_its_draft_is_done(earlier):
    with replacing(earlier) as draft:
        draft.write_text("later")
        assert earlier.read_text() == "earlier"
    assert earlier.read_text() == "later"
    assert list(earlier.parent.iterdir()) == [earlier]


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "in use")]
)
def test_a_failed_write_keeps_the_earlier_file(earlier, code, words):
    with pytest.raises(InputError, match=words), replacing(earlier) as draft:
        draft.write_text("half")
        raise OSError(code, "refused")
    assert earlier.read_text() == "earlier"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_the_draft_of_a_run_that_is_still_going_is_left_alone(tmp_path):
    with draft_for(tmp_path / "slow.gpkg") as slow:
        slow.write_text("busy")
        with replacing(tmp_path / "quick.png") as quick:
            quick.write_text("done")
        assert slow.read_text() == "busy"


def test_an_existing_file_needs_overwrite(earlier):
    with pytest.raises(InputError, match="--overwrite"):
        check_target(earlier, overwrite=False)


def test_an_input_is_recognised_under_another_name(earlier):
    alias = earlier.with_name("alias.html")
    alias.hardlink_to(earlier)
    with pytest.raises(InputError, match="is an input"):
        check_target(alias, overwrite=True, inputs=[earlier])


def test_a_read_only_file_is_refused(earlier):
    earlier.chmod(stat.S_IRUSR)
    with pytest.raises(InputError, match="read-only"):
        check_target(earlier, overwrite=True)


@pytest.mark.parametrize(
    ("name", "words"), [(".", "folder"), ("report.html/a.html", "not a folder")]
)
def test_impossible_names_are_refused(earlier, name, words):
    with pytest.raises(InputError, match=words):
        check_target(earlier.parent / name, overwrite=True)


def test_checking_creates_no_folder_but_writing_does(tmp_path):
    path = tmp_path / "new" / "deep" / "a.csv"
    check_target(path, overwrite=False)
    assert not list(tmp_path.iterdir())
    with replacing(path) as draft:
        draft.write_text("a")
    assert path.read_text() == "a"


def lock(monkeypatch, name, attempts):
    """As on Windows, where a file that another program holds cannot be replaced."""
    replace, refusals = Path.replace, iter(range(attempts))

    def guarded(source, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", guarded)
    monkeypatch.setattr(files, "_WAITS_SECONDS", (0, 0, 0))


def test_a_brief_lock_is_waited_out(earlier, monkeypatch):
    lock(monkeypatch, earlier.name, 2)
    with replacing(earlier) as draft:
        draft.write_text("later")
    assert earlier.read_text() == "later"
    assert list(earlier.parent.iterdir()) == [earlier]


def test_finished_work_outlives_a_lasting_lock(earlier, monkeypatch):
    lock(monkeypatch, earlier.name, 99)
    for name in ("report.new.html", "report.new2.html"):
        with pytest.raises(InputError, match=f"kept as .*{name}"), replacing(earlier) as draft:
            draft.write_text(name)
        assert earlier.with_name(name).read_text() == name
    assert earlier.read_text() == "earlier"


def test_a_set_of_files_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    paths = [tmp_path / name for name in ("a.csv", "fresh.csv", "b.csv")]
    for path in paths[::2]:
        path.write_text("earlier")
    lock(monkeypatch, "b.csv", 99)
    with draft_for(paths[0]) as draft:
        drafts = {path: draft.with_name(path.name) for path in paths}
        for own in drafts.values():
            own.write_text("later")
        with pytest.raises(InputError, match=r"nothing was replaced.*kept as .*tables\.new"):
            move_all_into_place(drafts)
    assert [path.read_text() for path in tmp_path.glob("*.csv")] == ["earlier"] * 2
    assert [path.read_text() for path in tmp_path.glob("tables.new/*")] == ["later"] * 3
