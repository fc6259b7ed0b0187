"""Builds the HTML book in build/site from the notebooks, the manual and the docstrings."""

import itertools
import re
import shutil
import sys
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

from maintlab.compendium import notebooks, paths

SOURCE, SITE = paths.ROOT / "build" / "site-source", paths.ROOT / "build" / "site"
CONTENTS = {
    "Notebooks": [f"notebooks/{Path(file).stem}" for file in paths.NOTEBOOKS.values()],
    "Manual": [
        "docs/own-numbers",
        "docs/batch",
        "docs/reproducing",
        "docs/teaching",
        "docs/methods",
        "docs/errata",
        "docs/benchmarks",
        "docs/sixth-paper",
        "docs/api",
    ],
}
SUBPAGES = {"docs/methods.md": "models", "docs/errata.md": "errata"}


def contents(pages: list[str], caption: str = "") -> str:
    """A hidden table of contents. It is added here so that the pages read well on a code host."""
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return "\n".join(["\n```{toctree}", options, *pages, "```\n"])


def with_book_anchors(text: str) -> str:
    """Jupyter keeps the capitals in a heading's anchor, and the book does not."""
    return re.sub(r"(\]\([^)#\s:]*#)([^)\s]+)\)", lambda link: f"{link[1]}{link[2].lower()})", text)


def for_the_book(notebook: NotebookNode) -> NotebookNode:
    """The notebook with each solution inside one fold."""
    cells = []
    for folded, run in itertools.groupby(
        notebook.cells, lambda c: notebooks.has_tag(c, "solution")
    ):
        if folded:
            opening = new_markdown_cell('<details class="solution"><summary>Solution</summary>')
            cells += [opening, *run, new_markdown_cell("</details>")]
        else:
            cells += run
    for cell in cells:
        if notebooks.has_tag(cell, "solution"):
            cell.source = notebooks.unfolded(cell)
        if cell.cell_type == "markdown":
            cell.source = with_book_anchors(cell.source)
    notebook.cells = cells
    return notebook


def lay_out_sources() -> None:
    """Copy the checkout's layout, so that relative links hold in the book too."""
    for folder in "docs", "data", "examples", "figures":
        shutil.copytree(paths.ROOT / folder, SOURCE / folder)
    shutil.copy(paths.ROOT / "LICENSE", SOURCE)
    shutil.copy(paths.ROOT / "README.md", SOURCE / "index.md")
    additions = {
        page: contents([f"{folder}/{paper}" for paper in paths.PAPERS])
        for page, folder in SUBPAGES.items()
    }
    additions["index.md"] = "".join(contents(pages, part) for part, pages in CONTENTS.items())
    for page in SOURCE.rglob("*.md"):
        text = with_book_anchors(page.read_text(encoding="utf-8"))
        addition = additions.get(page.relative_to(SOURCE).as_posix(), "")
        page.write_text(text + addition, encoding="utf-8")
    for name, file in paths.NOTEBOOKS.items():
        notebook = for_the_book(notebooks.read(paths.notebook(name)))
        notebooks.write(notebook, SOURCE / "notebooks" / file)


if __name__ == "__main__":
    for stale in SOURCE, SITE:
        shutil.rmtree(stale, ignore_errors=True)
    lay_out_sources()
    options = ["-q", "-W", "-c", str(SOURCE / "docs"), "-d", str(SOURCE / ".doctrees")]
    if status := build_main([*options, str(SOURCE), str(SITE)]):
        sys.exit(status)
    print(f"The book opens at {SITE / 'index.html'}")
