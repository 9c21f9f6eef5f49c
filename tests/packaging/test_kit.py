"""Kits made of small wheels, checked and started through their real launcher."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest

from launcher.environment import SetUpError
from tools.kit.building import assemble, embedded_version
from tools.kit.completeness import Package, gaps

PYTHON = f"3.{sys.version_info.minor}"
APPLICATION = """\
import sys, helper
def main():
    print(ascii([__name__, helper.VERSION, sys.argv[1:]]))
    return 7
"""
on_linux = pytest.mark.skipif(sysconfig.get_platform() != "linux-x86_64", reason="a Linux kit")


@pytest.fixture
def wheels(make_wheel):
    files = {"sae_gui/app.py": APPLICATION, "sae_engine/cli.py": APPLICATION}
    helper = {"helper-1.0.data/purelib/helper.py": "VERSION = '1.0'"}
    return [
        make_wheel("sae_workbench", files=files, requires=["helper==1.0"]),
        make_wheel("helper", files=helper, requires=['zones; sys_platform == "win32"']),
    ]


@pytest.fixture
def kit(wheels, tmp_path):
    archive = assemble("linux", PYTHON, wheels, None, tmp_path)
    shutil.unpack_archive(archive, tmp_path / "जिला office (1)")
    return tmp_path / "जिला office (1)" / archive.stem


@pytest.fixture
def start(tmp_path):
    def run(*command):
        search = f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}"
        settings = {"PATH": search, "HOME": str(tmp_path / "home é"), "LANG": "C.UTF-8"}
        return subprocess.run(command, env=settings, capture_output=True, text=True, cwd=tmp_path)

    return run


def embeddable(folder, machine=b"\x64\x86"):
    path = folder / "embed.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("python.exe", b"MZ".ljust(60, b"\0") + b"\x40\0\0\0PE\0\0" + machine)
        archive.writestr("python312._pth", "python312.zip\n.\n")
    return path


@on_linux
def test_the_kit_installs_once_and_still_starts_when_moved(kit, start, tmp_path):
    first = start("sh", kit / "sae-workbench.sh", "my study.sae")
    assert (first.returncode, first.stdout) == (7, "['sae_gui.app', '1.0', ['my study.sae']]\n")
    assert "Installing" in first.stderr
    moved = kit.rename(tmp_path / "elsewhere")
    second = start("sh", moved / "sae", "run")
    assert (second.stdout, second.stderr) == ("['sae_engine.cli', '1.0', ['run']]\n", "")


@on_linux
def test_a_damaged_wheel_is_named_and_leaves_nothing_installed(kit, start, tmp_path):
    next(kit.glob("wheels/helper*")).write_bytes(b"cut short")
    result = start("sh", kit / "sae-workbench.sh")
    assert result.returncode == 1
    assert "helper-1.0-py3-none-any.whl is damaged" in result.stderr
    assert list((tmp_path / "home é/.local/share/sae-workbench-kit").iterdir()) == []


@on_linux
def test_another_python_is_refused(kit, start):
    manifest = json.loads((kit / "kit.json").read_text()) | {"python": "3.99"}
    (kit / "kit.json").write_text(json.dumps(manifest))
    result = start("sh", kit / "sae")
    assert result.returncode == 1
    assert "This kit is for Python 3.99" in result.stderr


@on_linux
def test_the_launcher_works_with_no_standard_streams_as_under_pythonw(kit, start):
    code = (
        "import runpy, sys; sys.stdout = sys.stderr = None; del sys.argv[0];"
        "runpy.run_path(sys.argv[0], run_name='__main__')"
    )
    result = start(sys.executable, "-I", "-S", "-c", code, kit / "launcher/start.py", "window")
    assert (result.returncode, result.stdout, result.stderr) == (7, "", "")


def test_a_dependency_that_only_windows_has_stops_the_windows_build(wheels, tmp_path):
    with pytest.raises(SetUpError, match="helper needs zones, which is missing"):
        assemble("windows", "3.12", wheels, None, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_windows_kit_bundles_an_embeddable_python(wheels, make_wheel, tmp_path):
    embed = embeddable(tmp_path)
    wheels.append(make_wheel("zones"))
    path = assemble("windows", embedded_version(embed), wheels, embed, tmp_path)
    with zipfile.ZipFile(path) as archive:
        files = {name.partition("/")[2]: archive.read(name) for name in archive.namelist()}
    assert {"python/python.exe", "python/python312._pth", "launcher/start.py"} <= files.keys()
    script = files["SAE Workbench.bat"]
    assert b"py -3.12" in script
    assert b"{" not in script
    assert script.count(b"\n") == script.count(b"\r\n")


def test_the_wrong_embeddable_archive_is_refused(wheels, tmp_path):
    with pytest.raises(SetUpError, match=r"holds Python 3\.12, not 3\.11"):
        embedded_version(embeddable(tmp_path), "3.11")
    with pytest.raises(SetUpError, match="another processor"):
        embedded_version(embeddable(tmp_path, machine=b"\x4c\x01"))
    with pytest.raises(SetUpError, match="cannot be read"):
        embedded_version(wheels[0])


def test_versions_extras_and_python_limits_are_checked():
    packages = [
        Package("top", "1", ("old>=2", "rich[fast]", 'unused; extra == "test"')),
        Package("old", "1"),
        Package("rich", "1", ('speed; extra == "fast"', "top"), "<3.12"),
    ]
    assert gaps("top", packages, "windows", "3.12") == [
        "rich needs Python <3.12.",
        "rich needs speed, which is missing.",
        "top needs old>=2, which is at version 1.",
    ]
