"""A notebook's default case, with some parameters changed as a user would type them."""

from types import SimpleNamespace

from maintlab.compendium import cases, notebooks


def changed_case(paper, **changes):
    return SimpleNamespace(**cases.read_values(paper, notebooks.defaults(paper) | changes))
