"""The pins in pyproject.toml are exact and complete."""

import ast
import re
import sys
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from launcher.environment import ROOT, pins
from tools.kit.completeness import Package, gaps

OWN = {"sae_engine", "sae_gui", "launcher", "tools", "tests"}


def names(requirements):
    return {canonicalize_name(Requirement(text).name) for text in requirements}


def installed(pin):
    found = metadata.distribution(Requirement(pin).name)
    needs_python = found.metadata.get("Requires-Python", "")
    return Package(found.name, found.version, tuple(found.requires or ()), needs_python)


def imported_packages(*folders):
    modules = set()
    for path in (path for folder in folders for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                modules |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                modules.add(node.module.partition(".")[0])
    providers = metadata.packages_distributions()
    foreign = modules - OWN - sys.stdlib_module_names
    return {module: names(providers.get(module, ())) for module in foreign}


def test_each_package_is_pinned_once_and_exactly():
    assert all(re.fullmatch(r"[\w-]+==[\d.]+", pin) for pin in pins(dev=True))
    assert len(names(pins(dev=True))) == len(pins(dev=True))


@pytest.mark.parametrize("dev", [False, True])
@pytest.mark.parametrize("system", ["windows", "linux"])
@pytest.mark.parametrize("python", ["3.11", "3.14"])
def test_the_pins_include_all_that_they_need(dev, system, python):
    packages = [Package("project", "1", tuple(pins(dev))), *map(installed, pins(dev))]
    assert gaps("project", packages, system, python) == []


def test_the_application_imports_only_what_it_pins():
    imported = imported_packages("sae_engine", "sae_gui")
    assert "numpy" in imported
    assert [module for module, found in imported.items() if not found & names(pins())] == []
