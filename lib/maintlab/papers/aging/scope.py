"""Which machines the paper's own method, its referees and the studies can take."""

from maintlab.models.aging.model import AgingMachine
from maintlab.models.aging.problem import Problem
from maintlab.numerics.errors import InputError


def tables_of(machine: AgingMachine, *, needs_max_age: bool = False) -> Problem:
    """The machine's arrays."""
    if needs_max_age and machine.max_age is None:
        raise InputError("max_age must be given, as this method works backwards from that age.")
    return machine.problem()


def papers_problem(machine: AgingMachine) -> Problem:
    """The arrays of a machine that has a maximum age and lies inside the paper's model."""
    problem = tables_of(machine, needs_max_age=True)
    if problem.downtime is not None or machine.repair_failed:
        raise InputError(
            "This method follows the paper's model, which has no replacement_time, repair_time "
            "or repair_failed."
        )
    return problem
