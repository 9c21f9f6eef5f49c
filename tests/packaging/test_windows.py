"""The parts of the Windows build that need neither Wine nor the network."""

import re
import zipfile

import pytest

from launcher.environment import ROOT, SetUpError, pyproject
from sae_engine.support import language_codes
from sae_engine.support.problems import LONGEST
from tools.windows import interpreter, packages, texts
from tools.windows.launchers import SOURCES
from tools.windows.libraries import add_libraries
from tools.windows.licences import licence_file
from tools.windows.packing import NSIS_LANGUAGES, installer_lines, write_portable


def embeddable(folder, machine=b"\x64\x86"):
    path = folder / "embed.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("python.exe", b"MZ".ljust(60, b"\0") + b"\x40\0\0\0PE\0\0" + machine)
        archive.writestr("python312._pth", "python312.zip\n.\n")
    return path


def test_all_that_the_build_fetches_is_pinned_exactly():
    project = pyproject()
    groups = [*project["tool"]["sae"]["conda"].values()]
    groups.append(project["project"]["optional-dependencies"]["windows"])
    assert all(re.fullmatch(r"[\w-]+==[\d.]+", pin) for group in groups for pin in group)


def test_an_embeddable_python_is_bundled_and_finds_the_packages(tmp_path):
    embed = embeddable(tmp_path)
    pin = interpreter.python_pin(interpreter.embedded_version(embed))
    interpreter.add_python(tmp_path / "runtime", pin, embed)
    assert (tmp_path / "runtime/python.exe").exists()
    search = (tmp_path / "runtime/python312._pth").read_text()
    assert search.split() == ["python312.zip", ".", "packages"]


def test_the_wrong_python_is_refused(make_wheel, tmp_path):
    with pytest.raises(SetUpError, match=r"holds Python 3\.12, not 3\.11"):
        interpreter.embedded_version(embeddable(tmp_path), "3.11")
    with pytest.raises(SetUpError, match="another processor"):
        interpreter.embedded_version(embeddable(tmp_path, machine=b"\x4c\x01"))
    with pytest.raises(SetUpError, match="cannot be read"):
        interpreter.embedded_version(make_wheel("other"))
    with pytest.raises(SetUpError, match=r"Choose one of 3\.11, 3\.12"):
        interpreter.python_pin("3.99")


def test_each_library_that_is_loaded_is_bundled_and_no_other(tmp_path):
    needs = {"a.pyd": ["kernel32.dll", "first.dll"], "First.dll": ["second.dll"], "second.dll": []}
    runtime = tmp_path / "runtime"
    runtime.mkdir()
    offered = {tmp_path / name: runtime for name in ("First.dll", "second.dll", "unused.dll")}
    for file in (runtime / "a.pyd", *offered):
        file.touch()

    def add():
        add_libraries(runtime, offered, lambda binary: dict.fromkeys(needs[binary.name]))

    add()
    assert {file.name for file in runtime.iterdir()} == needs.keys()
    needs["second.dll"] = ["msvcp140.dll"]
    with pytest.raises(SetUpError, match=r"second\.dll loads msvcp140\.dll"):
        add()


def test_every_qt_module_that_the_window_imports_is_bundled():
    sources = (path.read_text("utf-8") for path in (ROOT / "sae_gui").rglob("*.py"))
    modules = {name for text in sources for name in re.findall(r"PySide6\.(Qt\w+)", text)}
    assert [name for name in modules if not packages.is_bundled(f"PySide6/{name}.pyd")] == []
    assert not packages.is_bundled("PySide6/QtNetwork.pyd")


def test_a_package_with_no_licence_text_stops_the_build(make_wheel, tmp_path):
    licensed = make_wheel("licensed", files={"licensed/COPYING": "Use it freely."})
    packages.unpack([licensed, make_wheel("bare")], tmp_path / "packages", tmp_path)
    with pytest.raises(SetUpError, match=r"No licence text was found for .*bare 1\.0") as caught:
        licence_file(tmp_path, [])
    assert "licensed" not in str(caught.value)


def test_the_installer_has_each_of_its_texts_in_each_language(tmp_path):
    used = set(re.findall(r"\$\((\w+)\)", (SOURCES / "installer.nsi").read_text("utf-8")))
    assert used == texts.INSTALLER.keys()
    assert set(language_codes()) == NSIS_LANGUAGES.keys()
    assert 'LangString Study ${LANG_HINDI} "SAE Workbench अध्ययन"' in installer_lines(tmp_path)
    for text in (*texts.INSTALLER.values(), texts.INCOMPLETE, texts.COULD_NOT_START):
        assert all(len(texts.in_language(text, code)) <= LONGEST for code in language_codes())


def test_the_portable_zip_says_how_to_start(tmp_path):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/sae.exe").touch()
    with zipfile.ZipFile(write_portable(tmp_path / "folder", tmp_path / "p.zip")) as archive:
        assert archive.namelist() == ["README.txt", "sae.exe"]
        assert "Extract All" in archive.read("README.txt").decode("utf-8-sig")
