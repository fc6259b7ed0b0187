"""A notebook's default case, with some parameters changed as a user would type them."""

from maintlab.compendium import cases


def changed_case(paper, **changes):
    return cases.complete(paper, changes)
