"""The rules that hold across the whole tree."""

import ast
import re
import tomllib

import pytest
import yaml

import maintlab
from maintlab.compendium.paths import PACKAGE, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LAYERS = ["numerics", "models", "compendium"]


def test_the_conda_environment_lists_the_same_direct_dependencies():
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    conda = {entry.replace("_", "-") for entry in listed if isinstance(entry, str)}
    wanted = {*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["lab"]}
    assert conda == wanted | {"pip", f"python{PROJECT['requires-python']}"}


def test_every_dependency_is_pinned():
    pinned = set(re.findall(r"^([\w-]+)==", (ROOT / "constraints.txt").read_text(), re.MULTILINE))
    groups = [PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()]
    assert {re.match(r"[\w-]+", entry)[0] for group in groups for entry in group} <= pinned


@pytest.mark.parametrize("layer", LAYERS[:2])
def test_imports_run_one_way_and_no_model_imports_another(layer):
    for path in (PACKAGE / layer).rglob("*.py"):
        own = ".".join(["maintlab", *path.parent.relative_to(PACKAGE).parts])
        for node in ast.walk(ast.parse(path.read_bytes())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module or ""] if isinstance(node, ast.ImportFrom) else []
            for name in names:
                assert not name.startswith(("matplotlib", "pathlib", "yaml")), path
                if name.startswith("maintlab"):
                    assert name.startswith((own, "maintlab.numerics")), path


def test_every_public_name_imports_and_is_documented():
    assert all(getattr(maintlab, name).__doc__ for name in maintlab.__all__)
