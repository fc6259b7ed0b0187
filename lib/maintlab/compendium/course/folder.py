"""The contents of a course folder: notebooks without solutions, data, a wheel and a first page."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from maintlab.compendium import notebooks, paths
from maintlab.compendium.course.wheel import wheel, wheel_name

_DATA = ["data/inputs/**/*", "data/published/*/*", "data/results/ledger.csv", "examples/*"]
_LINK = re.compile(r"\[([^\[\]]+)\]\((?:\.\./)?([\w./-]+\.\w+)(#[^)\s]*)?\)")


def contents(names: Sequence[str]) -> dict[str, bytes]:
    """Each file of the folder that holds these notebooks, by its path within it."""
    found = (path for pattern in _DATA for path in sorted(paths.ROOT.glob(pattern)))
    data = {p.relative_to(paths.ROOT).as_posix(): p.read_bytes() for p in found if p.is_file()}
    copies = {
        file: notebooks.for_students(notebooks.read(paths.notebook(name)))
        for name, file in paths.NOTEBOOKS.items()
    }
    bundled = {f"notebooks/{file}": _as_bytes(copy) for file, copy in copies.items()}
    chosen = [file for name, file in paths.NOTEBOOKS.items() if name in names]
    for file in chosen:
        for cell in copies[file].cells:
            if cell.cell_type == "markdown":
                cell.source = _with_live_links(cell.source, {*chosen, *data})
    return {
        "README.md": _first_page({file: copies[file] for file in chosen}).encode(),
        **{file: _as_bytes(copies[file]) for file in chosen},
        **data,
        wheel_name(): wheel(bundled | data),
    }


def _with_live_links(text: str, present: Collection[str]) -> str:
    """A link to a file that is not in the folder becomes plain text."""
    return _LINK.sub(
        lambda link: f"[{link[1]}]({link[2]}{link[3] or ''})" if link[2] in present else link[1],
        text,
    )


def _first_page(copies: dict[str, NotebookNode]) -> str:
    titles = {
        file: copy.cells[0].source.splitlines()[0].lstrip("# ") for file, copy in copies.items()
    }
    listed = "\n".join(f"{n}. [{titles[file]}]({file})" for n, file in enumerate(titles, 1))
    template = Path(__file__).with_name("first_page.md").read_text(encoding="utf-8")
    return template.format(notebooks=listed, wheel=wheel_name())


def _as_bytes(notebook: NotebookNode) -> bytes:
    return (nbformat.writes(notebook) + "\n").encode()
