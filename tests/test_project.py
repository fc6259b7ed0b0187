"""The rules that hold across the whole tree."""

import re
import tomllib

import yaml

import maintlab
from maintlab.compendium.paths import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_lists_the_same_direct_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda = {entry.replace("_", "-") for entry in listed if isinstance(entry, str)}
    wanted = {*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]}
    assert conda == wanted | {"pip", f"python{PROJECT['requires-python']}"}


def test_every_dependency_is_pinned():
    pinned = set(re.findall(r"^([\w-]+)==", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    groups = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    assert {re.match(r"[\w-]+", entry)[0] for group in groups for entry in group} <= pinned


def test_every_public_name_imports_and_is_documented():
    assert all(getattr(maintlab, name).__doc__ for name in maintlab.__all__)
