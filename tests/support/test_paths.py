"""Long paths and wildcards."""

import errno
import os
from pathlib import Path, PureWindowsPath

import pytest

from sae_engine.importing.reading import file_content
from sae_engine.storage import load_project
from sae_engine.support import InputError, Locale, in_locale, matching, only_match, paths, replacing


def save(path):
    with replacing(path) as temporary:
        temporary.write_text("new")


@pytest.fixture
def deep(tmp_path):
    folder = paths.unlimited(tmp_path.joinpath(*["ज़िला कार्यालय" * 4] * 5))
    folder.mkdir(parents=True)
    return Path(str(folder).removeprefix("\\\\?\\"))


def test_a_path_over_260_characters_saves_or_says_why_not(deep):
    try:
        save(deep / "a.sae")
    except InputError as error:
        outcome = error.problem.name
    else:
        outcome = file_content(deep / "a.sae")
    assert outcome in (b"new", "path-too-long")


@pytest.mark.parametrize("language", ["en", "hi"])
@pytest.mark.parametrize("act", [save, file_content, load_project])
def test_windows_missing_folder_is_told_from_its_limit(deep, monkeypatch, act, language):
    def not_found(*_):
        raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")

    if not paths.ON_WINDOWS:
        monkeypatch.setattr(paths, "ON_WINDOWS", True)
        monkeypatch.setattr(paths, "Path", lambda text: Path(text.removeprefix("\\\\?\\")))
    monkeypatch.setattr(os, "replace", not_found)
    with in_locale(Locale(language)), pytest.raises(InputError, match=r"a\.sae") as caught:
        act(deep / "a.sae")
    assert caught.value.problem.name == "path-too-long"
    with pytest.raises(InputError, match="folder does not exist"):
        save(deep / "gone" / "a.sae")


@pytest.mark.parametrize("act", [save, file_content, load_project])
def test_a_name_that_no_system_takes_is_too_long(tmp_path, act):
    with pytest.raises(InputError, match="path is too long"):
        act(tmp_path / ("n" * 300 + ".sae"))
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("start", "spelt"),
    [("C:\\", "\\\\?\\C:\\"), ("\\\\server\\share\\", "\\\\?\\UNC\\server\\share\\")],
)
def test_a_long_path_is_spelt_as_windows_wants(monkeypatch, start, spelt):
    monkeypatch.setattr(paths, "ON_WINDOWS", True)
    assert str(paths.unlimited(PureWindowsPath(start + "n" * 260))) == spelt + "n" * 260
    assert str(paths.unlimited(PureWindowsPath(start + "n"))) == start + "n"


def test_wildcards_pass_over_lock_files_and_take_brackets_as_written(tmp_path):
    folder = tmp_path / "rabi [1]"
    (folder / "old.xlsx").mkdir(parents=True)
    for name in ("team-10.xlsx", "team-2.xlsx", "~$team-2.xlsx"):
        (folder / name).touch()
    found = matching(str(folder / "*.xlsx"))
    assert [Path(name).name for name in found] == ["team-2.xlsx", "team-10.xlsx"]
    assert only_match(str(folder / "team-?.xlsx")) == found[0]
    with pytest.raises(InputError, match="There is no file"):
        matching("none-*.xlsx")
    with pytest.raises(InputError, match="matches 2 files"):
        only_match(str(folder / "team-*"))
