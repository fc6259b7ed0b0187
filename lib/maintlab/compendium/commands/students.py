"""``maintlab students``: copies of the notebooks without the solutions."""

from argparse import Namespace

from maintlab.compendium import notebooks, paths
from maintlab.compendium.commands.options import notebook_names
from maintlab.compendium.files import refuse_own_folder
from maintlab.numerics.errors import InputError


def students(options: Namespace) -> int:
    """Write copies without the solutions. A copy that someone has worked in is never replaced."""
    refuse_own_folder(options.out)
    copies = {
        options.out / paths.NOTEBOOKS[name]: notebooks.for_students(
            notebooks.read(paths.notebook(name))
        )
        for name in notebook_names(options.names, paths.PAPERS)
    }
    for path, copy in copies.items():
        if path.exists() and notebooks.read(path) != copy:
            raise InputError(f"{path} exists and differs; move it, or name another --out.")
    for path, copy in copies.items():
        notebooks.write(copy, path)
    print(f"The copies for students are in {options.out}")
    return 0
