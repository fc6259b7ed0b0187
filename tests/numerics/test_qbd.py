import math

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from maintlab.numerics import qbd
from maintlab.numerics.errors import ConvergenceError, InputError
from maintlab.numerics.markov import stationary_distribution

SWITCH = np.array([[-1.0, 1.0], [3.0, -3.0]])


def random_generator(rng, size):
    rates = rng.random((size, size)) + 0.01
    return rates - np.diag(rates.sum(axis=1))


def random_blocks(seed, size, load):
    down, local, up = np.random.default_rng(seed).random((3, size, size)) ** 3 + 1e-3
    for _ in range(60):
        phases = stationary_distribution(down + local + up)
        up *= load * (phases @ down.sum(axis=1)) / (phases @ up.sum(axis=1))
    return down, local - np.diag((down + local + up).sum(axis=1)), up


def erlang_mean(offered, servers):
    blocking = 1.0
    for k in range(1, servers + 1):
        blocking = offered * blocking / (k + offered * blocking)
    load = offered / servers
    return offered + blocking / (1 - load * (1 - blocking)) * load / (1 - load)


def precise_mean(generator, births, deaths):
    """One server, by logarithmic reduction in 80 digits."""
    with mpmath.workdps(80):
        size = len(generator)
        one, ones = mpmath.eye(size), mpmath.ones(size, 1)
        rates = mpmath.matrix(generator.tolist())
        rates -= mpmath.diag(rates * ones)
        up, down = mpmath.diag(list(births)), mpmath.diag(list(deaths))
        local = rates - up - down
        rise, fall = (-local) ** -1 * up, (-local) ** -1 * down
        passage, path = fall, rise
        for _ in range(90):
            times = (one - rise * fall - fall * rise) ** -1
            rise, fall = times * rise * rise, times * fall * fall
            passage, path = passage + path * fall, path * rise
        rate = up * (-local - up * passage) ** -1
        phases = mpmath.lu_solve((rates + ones * ones.T).T, ones).T
        return float((phases * rate * (one - rate) ** -1 * ones)[0])


@given(st.integers(0, 10**6), st.integers(1, 12), st.floats(0.01, 0.9999))
def test_r_and_g_are_the_minimal_solutions(seed, size, load):
    down, local, up = random_blocks(seed, size, load)
    rate, passage = qbd.rate_matrix(down, local, up), qbd.passage_matrix(down, local, up)
    assert np.abs(up + rate @ local + rate @ rate @ down).max() < 1e-13
    assert np.abs(down + local @ passage + up @ passage @ passage).max() < 1e-13
    assert rate.min() > 0
    assert np.abs(np.linalg.eigvals(rate)).max() < 1
    np.testing.assert_allclose(passage.sum(axis=1), 1, rtol=1e-12)


@pytest.mark.parametrize("servers", [1, 4, 100, 2000])
@pytest.mark.parametrize("load", [1e-6, 0.5, 0.999])
def test_an_environment_that_changes_nothing_gives_erlang_c(servers, load):
    queue = qbd.solve_queue(SWITCH, 2 * load * servers, 2.0, servers)
    assert queue.mean_level == pytest.approx(erlang_mean(load * servers, servers), rel=1e-10)


def test_one_phase_is_the_geometric_queue():
    queue = qbd.solve_queue(np.zeros((1, 1)), 3.0, 4.0, 1)
    np.testing.assert_allclose(queue.probabilities(40)[:, 0], 0.25 * 0.75 ** np.arange(40))
    assert queue.probabilities(1).shape == (1, 1)


@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_a_long_finite_chain(seed):
    rng, size, levels = np.random.default_rng(seed), 4, 150
    generator, service = random_generator(rng, size), rng.random(size) + 0.5
    servers, births = rng.permutation([0, 1, 3, 5]), rng.permutation([0.0, 1.0, 1.0, 2.0])
    phases = stationary_distribution(generator)
    births *= 0.5 * (phases @ (servers * service)) / (phases @ births)
    deaths = (np.minimum(np.arange(1, levels)[:, None], servers) * service).ravel()
    chain = np.kron(np.eye(levels), generator) + np.diag(deaths, -size)
    chain += np.diag(np.tile(births, levels - 1), size)
    chain -= np.diag(chain.sum(axis=1))
    chain[:, 0] = 1
    expected = np.linalg.solve(chain.T, np.eye(len(chain))[0]).reshape(levels, size)

    queue = qbd.solve_queue(generator, births, service, servers)
    np.testing.assert_allclose(queue.probabilities(levels), expected, atol=1e-12)
    assert queue.mean_level == pytest.approx((np.arange(levels) @ expected).sum(), rel=1e-8)
    waiting = np.maximum(np.arange(levels)[:, None] - servers, 0)
    assert queue.mean_waiting == pytest.approx(np.vdot(waiting, expected), rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("speed", [1e-12, 1e-6, 1e-3, 1.0, 1e4, 1e12])
@pytest.mark.parametrize("load", [0.01, 0.3, 0.999])
def test_slow_and_fast_environments_against_80_digits(speed, load):
    generator = speed * random_generator(np.random.default_rng(1), 3)
    deaths = np.array([0.0, 1.0, 5.0])
    births = np.full(3, load * stationary_distribution(generator) @ deaths)
    queue = qbd.solve_queue(generator, births, deaths, 1)
    error = abs(queue.mean_level / precise_mean(generator, births, deaths) - 1)
    assert error < 10 * queue.residual + 1e-14 < 1e-9


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_the_unit_of_time_does_not_matter(unit):
    plain = qbd.solve_queue(SWITCH, 2.0, [1.0, 2.0], 3)
    scaled = qbd.solve_queue(SWITCH * unit, 2 * unit, [unit, 2 * unit], 3)
    assert scaled.mean_level == pytest.approx(plain.mean_level, rel=1e-12)


def test_without_arrivals_the_queue_is_empty():
    queue = qbd.solve_queue(SWITCH, 0.0, 1.0, 3)
    assert queue.mean_level == 0
    np.testing.assert_allclose(queue.head[0], [0.75, 0.25])


@pytest.mark.parametrize("arrival_rate", [2.0, 3.0, math.nan])
def test_an_unstable_queue_is_refused(arrival_rate):
    with pytest.raises(InputError, match="unstable"):
        qbd.solve_queue(SWITCH, arrival_rate, 1.0, 2)


def test_transient_blocks_are_refused():
    with pytest.raises(InputError, match="unstable"):
        qbd.rate_matrix(*random_blocks(0, 3, 1.2))


def test_a_queue_beyond_double_precision_gives_no_number():
    with pytest.raises(ConvergenceError):
        qbd.solve_queue(SWITCH, 0.75 * (1 - 1e-13), [1.0, 0.0], 1)


def test_a_queue_beyond_memory_is_refused():
    with pytest.raises(InputError, match="GB"):
        qbd.solve_queue(SWITCH, 1.0, 1.0, 10**9)
