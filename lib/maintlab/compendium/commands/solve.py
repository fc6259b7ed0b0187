"""``maintlab solve``: one case, with no notebook."""

from argparse import Namespace

from maintlab.compendium import cases, files, paths
from maintlab.compendium.answer import collected_notices
from maintlab.compendium.commands.options import given_parameters, known
from maintlab.compendium.commands.printing import answer_as_text


def solve(options: Namespace) -> int:
    """Print the answer to the user's case, and save it if asked to."""
    paper = known(options.name, paths.TAKE_A_CASE)
    if options.out:
        files.refuse_own_folder(options.out)
    with collected_notices() as notices:
        given = cases.resolved(paper, given_parameters(paper, options))
    answer = cases.answer(paper, given).with_notices(notices)
    print(answer.to_json() if options.json else answer_as_text(answer))
    if options.out:
        files.write_answer(answer, options.out)
        if not options.json:
            print(f"\nSaved in {options.out}: answer.json, policy.csv and policy.png")
    return 0
