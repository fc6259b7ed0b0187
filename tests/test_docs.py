"""The manual's examples run, and its links lead somewhere."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import maintlab
from maintlab.compendium import notebooks, paths
from maintlab.compendium.scoreboard import read_ledger, scoreboard

PAGES = [paths.ROOT / "README.md", *sorted((paths.ROOT / "docs").rglob("*.md"))]
DOCUMENTS = [*PAGES, *map(paths.notebook, paths.NOTEBOOKS)]


def markdown(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    cells = notebooks.read(path).cells
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    written = [cell.source for cell in cells if cell.cell_type == "markdown"]
    return "\n\n".join(written + [data.get("text/markdown", "") for data in shown])


def blocks(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", markdown(path), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return {"argvalues": [page for page in PAGES if blocks(page, language)], "ids": label}


def label(path):
    return path.relative_to(paths.ROOT).as_posix()


@pytest.mark.parametrize("page", **pages_with("pycon"))
def test_python_examples_give_what_they_show(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    failed, attempted = runner.run(examples)
    assert attempted
    assert not failed


@pytest.mark.parametrize("page", **pages_with("console"))
def test_commands_succeed_and_print_what_they_show(page, tmp_path):
    for folder in "examples", "notebooks":
        shutil.copytree(paths.ROOT / folder, tmp_path / "work" / folder)
    search_path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        done = subprocess.run(
            shlex.split(command),
            cwd=tmp_path / "work",
            env=os.environ | {"PATH": search_path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode != 0) == shown.startswith("maintlab:"), done.stdout
        assert " ".join(shown.split()) in " ".join(done.stdout.split())


@pytest.mark.parametrize("document", DOCUMENTS, ids=label)
def test_links_lead_to_files_and_headings_that_exist(document):
    prose = re.sub(r"```.*?```|\$\$.*?\$\$|\$[^$\n]*\$", "", markdown(document), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)", prose):
        target = document.parent / file if file else document
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", markdown(target), re.MULTILINE)
            anchors = [heading.replace(" ", "-") for heading in headings]
            anchors = anchors if target.suffix == ".ipynb" else map(str.lower, anchors)
            assert anchor in anchors, f"{file}#{anchor}"


def test_the_readme_shows_the_ledgers_scoreboard():
    score = scoreboard(read_ledger(paths.ROOT / "data" / "results" / "ledger.csv"))
    rows = re.findall(
        r"^\| \[(\w+)\]\(notebooks.*?\|.*?\|(.*)\|$", markdown(PAGES[0]), re.MULTILINE
    )
    shown = {paper: [int(count) for count in counts.split("|")] for paper, counts in rows}
    assert shown == {paper: score.loc[paper].tolist() for paper in paths.PAPERS}


def test_the_api_reference_lists_every_public_name():
    listed = re.findall(r":: maintlab\.(\w+)$", markdown(paths.ROOT / "docs/api.md"), re.MULTILINE)
    assert sorted(listed) == sorted(maintlab.__all__)
