"""The checks turn down near misses. The notebooks' own solutions show that they can be passed."""

import numpy as np
import pytest

from maintlab import GroupMaintenance, RepairQueue
from maintlab.compendium import paths
from maintlab.compendium.exercises import fault

WRONG = {
    "fleet": [(1, 2), lambda states: states, (26, 26, 26), (5, 5), lambda counts: [counts], (4, 7)],
    "group": [
        (11 / 28, 24),
        (8, 6),
        10,
        0.2,
        lambda R, A0, A1, A2: -np.linalg.inv(A1 + R @ A2) @ A0,
        GroupMaintenance(**paths.inputs("group")["base"] | {"servers": 4}),
    ],
    "workload": [
        1,
        5,
        5,
        100,
        lambda rate: 14.7 / rate,
        RepairQueue(**paths.inputs("workload")["example_3_6"]),
    ],
    "wear": [
        (8, 16),
        (0.0017, 43.2, 43.3),
        lambda cost, price, arrivals: cost / price,
        lambda transform, t: 0.5,
        (0.1, 1),
        (0.5, -1),
    ],
    "records": [0.15, lambda Q, i, t: Q[i, -1], 138, 493],
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_attempt_gets_a_hint_and_no_traceback(name):
    for number, attempt in enumerate(WRONG[name], start=1):
        hint = fault(name, number, attempt)
        assert hint and not hint.startswith(("Trying it", "Fill in")), (number, hint)
