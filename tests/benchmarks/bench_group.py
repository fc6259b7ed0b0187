"""The R matrix against BuTools, and the growth of the group maintenance solvers."""

import sys
from dataclasses import replace
from functools import partial
from importlib import import_module, metadata, util

import numpy as np

from maintlab import GroupMaintenance
from maintlab.compendium import paths
from maintlab.numerics import qbd
from maintlab.papers.group.studies import repair_cycle
from tests.benchmarks.specs import Growth, Race, Timed

LOAD = 0.999
BASE = GroupMaintenance(**paths.inputs("group")["base"])


def plant(servers, load):
    """Exposed servers with this load when a repair starts at half of them failed."""
    model = replace(BASE, servers=servers, crew=servers // 2, variant="exposed")
    return replace(model, arrival_rate=load * repair_cycle(model, servers // 2).capacity)


def blocks(phases):
    model = plant(phases - 1, LOAD)
    cycle = repair_cycle(model, model.servers // 2)
    down, up = np.diag(cycle.working * model.service_rate), np.diag(cycle.arrival_rates)
    assert len(up) == phases
    return down, cycle.generator() - down - up, up


def ours(phases):
    return partial(qbd.rate_matrix, *blocks(phases))


def butools(phases):
    # BuTools is plain Python. It is loaded by path, so that none of the rest of line-solver runs.
    source = "line_solver/lib/thirdparty/butools/__init__.py"
    spec = util.spec_from_file_location(
        "butools", metadata.distribution("line-solver").locate_file(source)
    )
    sys.modules["butools"] = package = util.module_from_spec(spec)
    spec.loader.exec_module(package)
    package.checkInput = False
    solve = import_module("butools.mam.qbd").QBDFundamentalMatrices
    return partial(solve, *map(np.asmatrix, blocks(phases)), "R", precision=1e-3)


def one_threshold(servers):
    model = plant(servers, LOAD)
    return lambda: model.evaluate(servers // 2).cost


def best_threshold(servers):
    model = plant(servers, 0.5)
    return lambda: model.solve().cost


def queue_aware(servers):
    model = plant(servers, 0.5)
    return lambda: model.solve_queue_aware().cost


def simulation(cycles):
    return lambda: BASE.simulate(6, cycles=cycles, seed=1).mean


def large(servers, variant="protected"):
    """Reliable servers at a load near 0.7."""
    rates = {"arrival_rate": 0.7 * servers, "service_rate": 1, "failure_rate": 1e-3}
    costs = {"setup_cost": 500, "unit_cost": 20, "holding_cost": 1}
    return replace(BASE, servers=servers, repair_rate=1, variant=variant, **rates, **costs)


TIMED = [
    Timed("group, queue-aware policy of 200 servers", lambda: large(200).solve_queue_aware(), 5),
    Timed("group, 200 exposed servers", lambda: large(200, "exposed").solve(), 10),
    Timed("group, 500 servers", lambda: large(500).solve(), 20),
]
BENCHMARKS = [
    *(
        Race(
            work=f"R matrix, {phases} phases, load {LOAD}",
            ours=partial(ours, phases),
            peers={"BuTools": partial(butools, phases)},
            target=1,
            tolerance=1e-10,
            remark="The blocks of an exposed group model, as dense matrices for both. BuTools as "
            "shipped in line-solver, with its shift on, its input checks off and its stopping "
            "test relaxed from 1e-14 to 1e-3, the loosest power of ten at which it still agrees.",
        )
        for phases in (50, 200)
    ),
    Growth("R matrix", "phases", [50, 160, 500], ours, 3),
    # N levels of N + 1 phases; then up to N thresholds.
    Growth("group, one threshold", "servers", [10, 30, 100], one_threshold, 4),
    Growth("group, best threshold", "servers", [10, 30, 100], best_threshold, 5),
    # 2N + 1 phases, at a number of levels that grows with N.
    Growth("group, queue-aware policy", "servers", [8, 25, 80], queue_aware, 4),
    Growth("group, simulation", "cycles", [2000, 6000, 20_000], simulation, 1),
]
