"""The checks turn down near misses. The notebook's own solutions show that they can be passed."""

import pytest

from maintlab import InputError
from maintlab.compendium.exercises import fault


def test_near_misses_are_turned_down():
    assert not fault("primer", 1, 3 + 0.8 * (0.7 * 7.64 + 0.2 * 14.12 + 0.1 * 26.12))
    assert fault("primer", 1, 7.64)
    assert fault("primer", 2, 0.9)
    assert fault("primer", 3, 12.7867)  # The cost with no overhaul.
    assert fault("primer", 4, lambda n: (3.4, 3.4))


@pytest.mark.parametrize("attempt", [..., None, (1, ...), lambda n: (..., ...)])
def test_untouched_starter_code_is_asked_to_be_filled_in(attempt):
    assert "starter code" in fault("primer", 4, attempt)


def test_an_error_in_the_students_code_is_reported_and_not_raised():
    assert "ZeroDivisionError" in fault("primer", 4, lambda n: n / 0)
    with pytest.raises(InputError, match="no exercise 9"):
        fault("primer", 9, 1)
