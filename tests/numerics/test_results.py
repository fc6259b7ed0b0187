import copy
import json
import math
import pickle
from dataclasses import dataclass
from types import MappingProxyType

import numpy as np
import pytest

from maintlab.numerics.results import FrozenMap, Result, plain


@dataclass
class Heights(Result):
    metres: np.ndarray

    def _columns(self):
        return {"place": range(self.metres.size), "metres": self.metres}

    def _summary(self):
        return {"highest": self.metres.max()}


@dataclass
class Survey:
    heights: Heights
    places: range


def test_a_result_becomes_a_table_and_plain_values():
    result = Heights(np.array([3, 5]))
    assert result.to_frame().to_dict("list") == {"place": [0, 1], "metres": [3, 5]}
    assert json.dumps(result.to_dict()) == '{"highest": 5}'


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.array([[1.5, np.nan], [-np.inf, 0]]), "[[1.5, null], [null, 0.0]]"),
        (np.array([np.int64(1), math.inf], dtype=object), "[1, null]"),
        ((np.True_, np.float32(0.5), np.str_("a"), None), '[true, 0.5, "a", null]'),
        (FrozenMap({np.int64(2): np.array(3)}), '{"2": 3}'),
        (
            Survey(Heights(np.array([3, 5])), range(2)),
            '{"heights": {"highest": 5}, "places": [0, 1]}',
        ),
    ],
)
def test_plain_values_are_strict_json(value, text):
    assert json.dumps(plain(value), allow_nan=False) == text


@pytest.mark.parametrize(
    "use",
    [
        repr,
        str,
        len,
        dict,
        lambda parts: list(reversed(parts)),
        lambda parts: parts | {"a": 0},
        lambda parts: {"a": 0, "c": 0} | parts,
        lambda parts: parts.copy(),
        lambda parts: parts == {"a": 1, "b": 2},
    ],
)
def test_a_frozen_map_behaves_as_a_mapping_proxy(use):
    entries = {"a": 1, "b": 2}
    assert use(FrozenMap(entries)) == use(MappingProxyType(entries))


def test_a_frozen_map_can_be_copied_and_not_changed():
    entries = {"a": 1}
    parts = FrozenMap(entries)
    entries["a"] = parts.copy()["a"] = 2
    assert pickle.loads(pickle.dumps(parts)) == copy.deepcopy(parts) == {"a": 1}
    with pytest.raises(TypeError):
        parts["a"] = 2
