"""Kits made of small wheels, checked and started through their real launcher."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

from launcher.environment import SetUpError
from tools.kit.building import assemble
from tools.kit.completeness import Package, gaps
from tools.kit.wheels import check_complete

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
    archive = assemble(PYTHON, wheels, tmp_path)
    shutil.unpack_archive(archive, tmp_path / "जिला office (1)")
    return tmp_path / "जिला office (1)" / archive.stem


@pytest.fixture
def start(tmp_path):
    def run(*command):
        search = f"{Path(sys.executable).parent}{os.pathsep}{os.defpath}"
        settings = {"PATH": search, "HOME": str(tmp_path / "home é"), "LANG": "C.UTF-8"}
        return subprocess.run(command, env=settings, capture_output=True, text=True, cwd=tmp_path)

    return run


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


def test_a_dependency_that_only_windows_has_stops_the_windows_build(wheels):
    with pytest.raises(SetUpError, match="helper needs zones, which is missing"):
        check_complete(wheels, "windows", "3.12")
    check_complete(wheels, "linux", "3.12")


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
