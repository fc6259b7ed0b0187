from dataclasses import replace

import numpy as np
import pytest

from maintlab import InputError
from maintlab.models.group import VARIANTS
from maintlab.papers.group.studies import sample_path
from tests.models.group.referees import BASE, at_load

every_variant = pytest.mark.parametrize("variant", VARIANTS)


@pytest.mark.slow
@every_variant
@pytest.mark.parametrize("arrival_rate", [5, [0, 0, 1, 3, 0, 5, 8, 8, 9]])
def test_simulation_confirms_both_policies(variant, arrival_rate):
    model = replace(BASE, variant=variant, arrival_rate=arrival_rate)
    aware = model.solve_queue_aware()
    fixed, seeing = model.simulate(seed=1), model.simulate(policy=aware.policy, seed=1)
    assert aware.best_m.cost in fixed
    assert aware.cost in seeing
    assert max(fixed.half_width, seeing.half_width) < 0.03 * aware.cost


def test_simulation_tells_the_variants_apart():
    estimate = BASE.simulate(5, seed=2)
    covered = [replace(BASE, variant=kind).evaluate(5).cost in estimate for kind in VARIANTS]
    assert covered == [True, False, False]


@pytest.mark.slow
def test_the_interval_is_as_wide_as_the_error():
    exact = BASE.evaluate(6).cost
    runs = [BASE.simulate(6, cycles=600, seed=seed) for seed in range(100)]
    assert sum(exact in run for run in runs) >= 95
    # A 99% interval from 20 batches is 2.86 standard errors wide on each side.
    spread = np.std([run.mean for run in runs])
    assert np.mean([run.half_width for run in runs]) / spread == pytest.approx(2.86, rel=0.25)


def test_a_seed_fixes_the_run():
    first, again, other = (BASE.simulate(cycles=100, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


@every_variant
def test_a_sample_path_obeys_its_variant(variant):
    path = sample_path(replace(BASE, variant=variant), 3, 300, seed=1)
    assert path.working.min() == {"protected": 5, "instant": 6}.get(variant, path.working.min())
    assert (path.working.min() < 5) == (variant == "exposed")
    np.testing.assert_array_equal(path.repairing, path.working <= 5)
    assert set(np.diff(path.customers)) == {-1, 0, 1}
    assert (path.times[0], path.times[-1]) == (0, 300)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"m": 9}, "m must be at most 8"),
        ({"m": [1, 2]}, "m must be a number"),
        ({"cycles": 5}, "cycles"),
        ({"seed": -1}, "seed"),
        ({"m": 2, "policy": [[True] * 8 + [False]]}, "not both"),
        ({"policy": [[True, False]]}, "policy must be a table"),
        ({"policy": [[True], [True, False]]}, "policy must be a table"),
        ({"policy": [[1] * 8 + [0]]}, "policy must be a table"),
        ({"policy": 3}, "policy must be a table"),
        ({"policy": [[False] * 9]}, "policy must repair"),
        ({"policy": [[True] * 9]}, "policy must repair"),
    ],
)
def test_bad_arguments_are_refused_by_name(arguments, message):
    with pytest.raises(InputError, match=message):
        BASE.simulate(**arguments)


def test_an_unstable_queue_is_not_simulated():
    with pytest.raises(InputError, match="unstable"):
        replace(BASE, arrival_rate=12).simulate(8)


def test_heavy_traffic_gets_no_interval_from_a_short_run():
    with pytest.raises(InputError, match="cycles="):
        at_load(BASE, 6, 0.999).simulate(6)
