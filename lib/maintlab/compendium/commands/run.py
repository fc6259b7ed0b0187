"""``maintlab run``: one notebook on the user's case."""

from argparse import Namespace

from maintlab.compendium import cases, files, paths
from maintlab.compendium.answer import collected_notices
from maintlab.compendium.commands.options import given_parameters, known, limits
from maintlab.compendium.commands.printing import answer_as_text, report_failures, say_where
from maintlab.compendium.running.reproduce import Destination, run_notebooks


def run(options: Namespace) -> int:
    """Run one notebook on the user's parameters, and save the answer as ``solve`` does."""
    paper, destination = known(options.name, paths.TAKE_A_CASE), Destination.under(options.out)
    with collected_notices() as notices:
        given = cases.resolved(paper, given_parameters(paper, options))
    with collected_notices():  # The answer repeats these.
        cases.validate(paper, given)
    executions = run_notebooks(
        [paper], destination, parameters=given, case_only=options.case_only, **limits(options)
    )
    if report_failures(executions, destination):
        return 1
    # Only after the notebook, whose success shows that this will end within the time limit.
    answer = cases.answer(paper, given).with_notices(notices)
    print(f"\n{answer_as_text(answer)}\n")
    files.write_answer(answer, options.out)
    print(f"Answer and policy:  {options.out / 'answer.json'}, policy.csv and policy.png")
    say_where(destination)
    return 0
