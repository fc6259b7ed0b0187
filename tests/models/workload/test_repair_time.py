"""General repair times: light, heavy, discrete and badly behaved."""

import numpy as np
import pytest
from scipy import stats

from maintlab import Constant, ConvergenceError, InputError
from tests.models.workload import referee
from tests.models.workload.referee import at_load, repair

LAWS = {
    "constant": Constant(5),
    "uniform": stats.uniform(2, 6),
    "infinite density": stats.gamma(0.4, scale=10),
    "stretched tail": stats.weibull_min(0.5, scale=2),
    "lognormal": stats.lognorm(1.5, scale=1.5),
    "no third moment": stats.pareto(2.1, scale=2.5),
    "Poisson": stats.poisson(5),
    "shifted Poisson": stats.poisson(3, loc=0.5),
    "scipy interpolates S": stats.logser(0.6),
    "scipy has no S between points": stats.hypergeom(30, 12, 6),
    "two points": stats.rv_discrete(values=([0.7, 12.3], [0.6, 0.4])),
}
every_law = pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)


@every_law
@pytest.mark.parametrize("rate", [None, 0.05])
def test_equations_3_1_to_3_10_hold(law, rate):
    model = repair(repair_time=law, repair_cost=2)
    assert model.solve(15, rate).cost == pytest.approx(referee.solve(model, 15, rate)[0], rel=1e-9)


@every_law
def test_one_working_state_gives_the_closed_form_at_99_percent_of_the_bound(law):
    model = at_load(repair(service_rates=[2], deterioration_rates=[0.3], repair_time=law), 0.99)
    assert model.solve().cost == pytest.approx(referee.breakdown_queue(model), rel=1e-9)


@pytest.mark.parametrize("rate", [None, 0.01])
def test_a_scipy_exponential_is_the_same_as_a_number(rate):
    plain, general = (at_load(repair(repair_time=time), 0.99) for time in (5, stats.expon(scale=5)))
    plain, general = plain.solve(None, rate), general.solve(None, rate)
    assert general.cost == pytest.approx(plain.cost, rel=1e-10)
    assert (general.policy[:300] == plain.policy[:300]).all()


def test_a_discounted_heavy_tail_agrees_with_a_long_bounded_queue():
    model = repair(repair_time=LAWS["no third moment"])
    assert model.solve(None, 0.05).cost == pytest.approx(model.solve(700, 0.05).cost, rel=1e-10)


def test_a_heavy_tail_is_the_limit_of_ever_longer_queues():
    """A cut at N loses terms of order N^(−1/2) and 1/N, which extrapolation removes."""
    model = at_load(repair(repair_time=stats.pareto(2.5, scale=3)), 0.4)
    best = model.solve()
    exact, cut = best.cost, [model.evaluate(best.policy, top).cost for top in (125, 500, 2000)]
    assert abs(np.dot([1, -6, 8], cut) / 3 - exact) < 0.02 * (exact - cut[-1])


@pytest.mark.parametrize(
    "law",
    [stats.rv_histogram(([3, 5, 1], [1.0, 2.5, 4, 9]), density=False)(), stats.poisson(1, loc=0.9)],
)
def test_a_histogram_and_an_offset_that_rounds_badly_give_the_closed_form(law):
    model = at_load(repair(service_rates=[2], deterioration_rates=[0.3], repair_time=law), 0.9)
    assert model.solve().cost == pytest.approx(referee.breakdown_queue(model), rel=1e-9)


@pytest.mark.parametrize(
    "law",
    [stats.pareto(2), stats.lomax(1.5), stats.levy(), stats.zipf(2.9), stats.invweibull(0.4)],
)
def test_an_infinite_second_moment_is_refused(law):
    with pytest.raises(InputError, match=r"repair_time .* finite second moment"):
        repair(repair_time=law)


@pytest.mark.parametrize(
    "law",
    [stats.norm(5), stats.gamma, stats.gamma(-1), stats.expon(scale=[1, 2]), "5", None, 0, True],
)
def test_what_is_not_a_length_of_time_is_refused(law):
    with pytest.raises(InputError, match="repair_time"):
        repair(repair_time=law)


def test_a_law_whose_mean_contradicts_its_survival_function_gives_no_answer():
    class Inconsistent(Constant):
        def sf(self, t):
            return np.where(np.less(t, 0.9 * self.value), 1.0, 0.0)

    with pytest.raises(ConvergenceError, match="repair_time"):
        repair(repair_time=Inconsistent(5)).solve()
