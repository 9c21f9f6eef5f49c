"""A file is replaced whole or not at all."""

import errno
import os

import pytest

from sae_engine.support.problems import InputError
from sae_engine.support.whole_files import replacing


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
