"""`python main.py`, with real virtual environments and a folder of wheels for the network."""

import runpy
import subprocess
import sys
import threading

import pytest

from launcher import environment as set_up
from launcher import launch, qt_libraries
from launcher.environment import ROOT, Environment, SetUpError


@pytest.fixture
def environment(tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", (tmp_path / "wheels").as_uri())
    root = tmp_path / "my checkout é"
    root.mkdir()
    return Environment(root)


def version_in(environment):
    code = "import tiny; print(tiny.VERSION)"
    return subprocess.check_output([environment.python, "-c", code], text=True).strip()


def test_an_environment_through_interruption_no_network_and_new_pins(
    environment, make_wheel, capfd
):
    environment.folder.mkdir()
    (environment.folder / "half-written").touch()
    first = make_wheel("tiny", "1.0")
    environment.provide(["tiny==1.0"])
    assert version_in(environment) == "1.0"
    assert not (environment.folder / "half-written").exists()
    said = capfd.readouterr()
    assert "made again" in said.err
    assert said.out == ""

    first.unlink()
    with pytest.raises(SetUpError, match="Check the network"):
        environment.provide(["tiny==2.0"])
    capfd.readouterr()
    environment.provide(["tiny==1.0"])
    assert version_in(environment) == "1.0"
    assert capfd.readouterr().err == ""

    make_wheel("tiny", "2.0")
    environment.provide(["tiny==2.0"])
    assert version_in(environment) == "2.0"
    assert environment._lacking(["tiny==1.0", "tiny==2.0"]) == ["tiny==1.0"]

    (environment.root / ".venv-unfinished").touch()
    assert environment._lacking(["tiny==2.0"]) == ["tiny==2.0"]


def test_a_python_without_ensurepip_is_told_the_package(environment, monkeypatch):
    monkeypatch.setattr(set_up, "find_spec", lambda name: None)
    with pytest.raises(SetUpError, match=r"apt-get install python3\.\d+-venv"):
        environment.provide(["tiny==1.0"])


def test_a_second_set_up_waits_for_the_first(tmp_path, monkeypatch):
    order, waiting = [], threading.Event()
    monkeypatch.setattr(set_up, "say", lambda message: waiting.set())

    def second():
        with set_up._alone(tmp_path / "lock"):
            order.append("second")

    thread = threading.Thread(target=second)
    with set_up._alone(tmp_path / "lock"):
        thread.start()
        assert waiting.wait(60)
        order.append("first")
    thread.join()
    assert order == ["first", "second"]


def test_an_old_python_is_turned_away(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 13))
        with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
            runpy.run_path(str(ROOT / "main.py"))


def test_a_missing_library_is_named_with_its_command(monkeypatch, capsys):
    monkeypatch.setattr(Environment, "provide", lambda self, wanted: None)
    monkeypatch.setattr(qt_libraries, "missing", lambda folders: ["libxcb-cursor.so.0"])
    monkeypatch.setattr(qt_libraries.shutil, "which", lambda name: name == "apt-get")
    assert launch.main([]) == 1
    assert "sudo apt-get install libxcb-cursor0" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libEGL.so.1", "libegl1"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
        ("libgthread-2.0.so.0", "libglib2.0-0"),
        ("libgcc_s.so.1", "libgcc-s1"),
    ],
)
def test_debian_package_names(library, package):
    assert qt_libraries.debian_packages([library]) == [package]
