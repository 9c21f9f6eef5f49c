"""A file is replaced whole or not at all."""

import errno
import os
import threading

import pytest

from sae_engine.support.problems import InputError
from sae_engine.support.whole_files import all_or_none, replacing


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "résultat.xlsx"
    path.write_text("old")
    return path


def refusal(path, failure=None):
    def write():
        with replacing(path) as temporary:
            temporary.write_text("new")
            if failure:
                raise failure

    with pytest.raises(InputError) as caught:
        write()
    assert str(path) in str(caught.value)
    return caught.value.problem.name


def assert_untouched(target):
    assert target.read_text() == "old"
    assert list(target.parent.iterdir()) == [target]


def test_the_target_changes_only_at_the_end(target):
    with replacing(target) as temporary:
        temporary.write_text("new")
        assert target.read_text() == "old"
    assert target.read_text() == "new"
    assert list(target.parent.iterdir()) == [target]


def test_a_read_only_target_is_kept(target):
    target.chmod(0o444)
    assert refusal(target) == "target-read-only"
    assert_untouched(target)


def test_a_target_open_in_another_program_is_kept(target, monkeypatch):
    def deny(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", deny)
    assert refusal(target) == "target-locked"
    assert_untouched(target)


def test_a_full_disk_is_named(target):
    assert refusal(target, OSError(errno.ENOSPC, "No space left")) == "disk-full"
    assert_untouched(target)


def test_a_missing_folder_and_a_folder_are_named(tmp_path):
    assert refusal(tmp_path / "gone" / "a.xlsx") == "missing-folder"
    assert refusal(tmp_path) == "target-is-folder"


@pytest.fixture
def three(tmp_path):
    """A file to replace, a new one, and another to replace."""
    paths = [tmp_path / name for name in "abc"]
    for path in paths[::2]:
        path.write_text("old")
        os.utime(path, (1e9, 1e9))
    return paths


def write_set(paths, then=lambda: None):
    with all_or_none():
        for path in paths:
            with replacing(path) as temporary:
                temporary.write_text("new")
        then()


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def deny_replacing(monkeypatch, denied):
    swap = os.replace

    def replace(source, target):
        if denied(target):
            raise PermissionError(errno.EACCES, "Access is denied")
        swap(source, target)

    monkeypatch.setattr(os, "replace", replace)
    monkeypatch.setattr("time.sleep", lambda _: None)


def test_a_set_changes_only_at_the_end(three, tmp_path):
    seen = []
    write_set(three, lambda: seen.append((three[0].read_text(), three[1].exists())))
    assert seen == [("old", False)]
    assert contents(tmp_path) == dict.fromkeys("abc", "new")


@pytest.mark.parametrize("locked", "abc")
def test_one_refusal_puts_the_rest_of_a_set_back(three, tmp_path, monkeypatch, locked):
    deny_replacing(monkeypatch, lambda target: target.name == locked)
    with pytest.raises(InputError, match=f"{locked}”: another program .* Nothing was changed"):
        write_set(three)
    assert contents(tmp_path) == {"a": "old", "c": "old"}
    assert three[0].stat().st_mtime == 1e9


def test_an_interrupted_set_changes_nothing(three, tmp_path):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_set(three, interrupt)
    assert contents(tmp_path) == {"a": "old", "c": "old"}


def test_a_set_that_cannot_be_put_back_says_so(three, monkeypatch):
    deny_replacing(monkeypatch, lambda target: target.exists() and three[0].read_text() == "new")
    with pytest.raises(InputError, match="“a” is new, and “c” is not"):
        write_set(three)


def test_another_thread_does_not_join_a_set(three):
    with all_or_none():
        other = threading.Thread(target=write_set, args=[three[:1]])
        other.start()
        other.join()
        assert three[0].read_text() == "new"
