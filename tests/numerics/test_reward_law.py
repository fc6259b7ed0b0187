import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import expm

from maintlab.numerics.reward_law import by_fourier_series, by_uniformisation, reward_law
from maintlab.numerics.reward_passage import RewardPassage
from tests.numerics import reward_referees as referees

THREE = np.array([[-1.0, 0.7, 0.3], [0.2, -0.6, 0.4], [1.1, 0.4, -1.5]])


def passage(generator, rates, initial, level=1.0):
    return RewardPassage(np.array(generator), np.array(rates, float), level, np.array(initial))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("up", "down", "rates"),
    [
        (0.7, 1.9, [0.11, 0.22]),
        (7e-7, 2e-6, [0.11, 0.22]),
        (7e3, 2e4, [0.11, 0.22]),
        (0.7, 1.9, [0, 0.2]),
        (700, 1900, [0, 0.2]),
        (0.7, 1.9, [1e-13, 0.2]),
        (0.7, 1.9, [1e6, 0.1]),
        (0.01, 1, [0, 1]),
        (0.1, 1e4, [0.1, 0.2]),
        (0.7, 1.9, [0.3, 0.30001]),
    ],
)
def test_two_states_against_the_bessel_formula(up, down, rates):
    generator, initial = [[-up, up], [down, -down]], [0.75, 0.25]
    law = reward_law(passage(generator, rates, initial))
    inner = law.first_reaching(law.cdf, np.array([0.3, 0.6, 0.999])) * (1 - 1e-9)
    times = np.append(inner, [law.edges[0] * (1 + 1e-9), law.edges[-1] * (1 - 1e-9)])
    exact = [referees.two_state_cdf(generator, rates, 1.0, initial, t) for t in times]
    assert law.cdf(times) == pytest.approx(exact, abs=5e-11, rel=0)


def test_three_states_against_a_contour_integral_on_both_sides_of_every_atom():
    rates, initial = [2.0, 1.0, 4.0], [0.25, 0.25, 0.5]
    times = [0.25 - 1e-12, 0.25, 0.3, 0.5 - 1e-12, 0.5, 0.8, 1 - 1e-12, 1.0]
    law = reward_law(passage(THREE, rates, initial))
    exact = referees.contour_cdf(THREE, rates, 1.0, initial, times)
    assert np.abs(law.cdf(np.array(times)) - exact).max() < law.error < 2e-12


@pytest.mark.parametrize("rates", [[1, 2, 4], [0, 2, 4], [0, 0, 3], [2, 2, 4], [1, 3, 3]])
def test_the_two_methods_agree_where_both_apply(rates):
    chain = passage(400 * THREE, rates, [1, 0, 0])
    window = chain.window()
    times = np.linspace(*window, 500)
    series, recursion = by_fourier_series(chain, window), by_uniformisation(chain, window)
    assert np.abs(series.cdf(times) - recursion.cdf(times)).max() < 1e-12


def test_the_fourier_series_declines_a_law_with_atoms():
    chain = passage(THREE, [1, 2, 4], [1, 0, 0])
    assert by_fourier_series(chain, chain.window(), max_terms=512) is None


@pytest.mark.parametrize(
    ("generator", "rates"),
    [
        (THREE, [0, 2, 0.5]),
        (THREE, [0.3, 0.1 * 3, 0.7]),
        (1e7 * THREE, [1, 2, 4]),
        ([[-1, 1, 0], [1, -1.1, 0.1], [1e5, 0, -1e5]], [0.1, 0.2, 1e4]),
    ],
)
def test_moments_against_a_block_exponential(generator, rates):
    law = reward_law(passage(generator, rates, [0.5, 0.25, 0.25], level=2.0))
    exact = referees.moments(generator, rates, 2.0, [0.5, 0.25, 0.25], 2)
    assert [law.mean, law.moment(2)] == pytest.approx(exact, rel=1e-11)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    rates=st.lists(st.sampled_from([0, 0.4, 1, 1, 2.5, 7]), min_size=2, max_size=5).filter(any),
    speed=st.sampled_from([0.01, 1, 10, 1e4]),
)
def test_the_law_has_the_transform_and_the_atoms_that_it_should(seed, rates, speed):
    stream, size = np.random.default_rng(seed), len(rates)
    jumps = speed * stream.uniform(0.2, 1, (size, size)) * (1 - np.eye(size))
    chain = passage(jumps - np.diag(jumps.sum(axis=1)), rates, stream.dirichlet(np.ones(size)))
    law = reward_law(chain)
    times, masses = chain.atoms()
    assert law.cdf(times) - law.cdf(np.nextafter(times, 0)) == pytest.approx(masses, abs=1e-11)
    s = 1 / law.mean
    nodes, weights = np.polynomial.legendre.leggauss(60)
    halves = np.diff(law.edges)[:, None] / 2
    t = law.edges[:-1, None] + halves * (nodes + 1)
    found = np.exp(-s * law.edges[-1]) + (s * np.exp(-s * t) * law.cdf(t) * weights * halves).sum()
    assert found == pytest.approx(chain.transform(np.array(s + 0j)), abs=1e-11)


def test_the_transform_is_a_matrix_exponential():
    rates, initial, s = np.array([1.0, 2, 4]), [0.2, 0.3, 0.5], 0.4 + 3j
    exact = initial @ expm((THREE - s * np.eye(3)) / rates[:, None]).sum(axis=1)
    assert passage(THREE, rates, initial).transform(np.array(s)) == pytest.approx(exact, abs=1e-14)


def test_a_state_that_is_left_at_once_is_as_good_as_absent():
    stiff = passage([[-1, 1, 0], [1, -1.1, 0.1], [1e8, 0, -1e8]], [0.1, 0.2, 0.15], [1, 0, 0])
    times = [5.5, 7, 9]
    without = [
        referees.two_state_cdf([[-1, 1], [1.1, -1.1]], [0.1, 0.2], 1, [1, 0], t) for t in times
    ]
    assert reward_law(stiff).cdf(np.array(times)) == pytest.approx(without, abs=1e-8)
