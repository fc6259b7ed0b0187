import numpy as np
import pytest

from maintlab import InputError
from maintlab.numerics import checks

NAN = float("nan")


@pytest.mark.parametrize(
    ("check", "value", "limits", "sentence"),
    [
        (checks.number, NAN, {}, "x must be a finite number, not nan."),
        (checks.number, 10**400, {}, "x must be a finite number, not inf."),
        (checks.number, "3", {}, "x must be a number, not '3'."),
        (checks.number, True, {}, "x must be a number, not True."),
        (checks.number, 0, {"above": 0}, "x must be greater than 0, not 0."),
        (checks.number, 1, {"below": 1}, "x must be less than 1, not 1."),
        (checks.integer, 2.5, {}, "x must be a whole number, not 2.5."),
        (checks.integer, 5, {"at_most": 4}, "x must be at most 4, not 5."),
        (checks.vector, [1, -2], {"at_least": 0}, "x[1] must be at least 0, not -2."),
        (checks.vector, [1, 2], {"size": 3}, "x must have 3 entries, not 2."),
        (checks.vector, ["1"], {}, "x must be a list of numbers, not ['1']."),
        (checks.vector, [], {}, "x must be a list of numbers, not []."),
        (checks.square_matrix, [[1, 2]], {}, "x must be square, not 1 × 2."),
        (checks.square_matrix, [[NAN]], {}, "x[0][0] must be a finite number, not nan."),
        (checks.distribution, [0.5, 0.4], {}, "x must sum to 1, not 0.9."),
        (
            checks.stochastic_matrix,
            [[1, 0], [0.5, 0.4]],
            {},
            "The row x[1] must sum to 1, not 0.9.",
        ),
        (checks.stochastic_matrix, [[2, -1], [0, 1]], {}, "x[0][1] must be at least 0, not -1."),
        (checks.generator_matrix, [[-1, 1], [2, -1]], {}, "The row x[1] must sum to 0, not 1."),
    ],
)
def test_a_refusal_is_one_sentence_that_names_the_argument(check, value, limits, sentence):
    with pytest.raises(InputError) as refusal:
        check("x", value, **limits)
    assert str(refusal.value) == sentence


def test_ragged_rows_are_refused():
    with pytest.raises(InputError, match="square matrix"):
        checks.square_matrix("x", [[1, 2], [3]])


def test_rounding_noise_is_scaled_away():
    assert checks.stochastic_matrix("x", [[0.333333] * 3] * 3) == pytest.approx(1 / 3, abs=1e-15)


def test_an_array_is_a_read_only_copy():
    given = np.ones(2)
    kept = checks.vector("x", given)
    given[0] = 5
    assert kept.tolist() == [1, 1]
    assert not kept.flags.writeable


def test_a_problem_too_large_is_refused_with_its_size_and_the_limit():
    with pytest.raises(
        InputError, match="This would need about 50 GB of memory, and the limit is 4"
    ):
        checks.fits_in_memory("This", 5e10)
