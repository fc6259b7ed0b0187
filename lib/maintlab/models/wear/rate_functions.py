"""Wear rates and work costs as named functions of the service rate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from maintlab.numerics import checks
from maintlab.numerics.checks import Array

FORMS: dict[str, Callable[[Array], Array]] = {
    "constant": np.ones_like,
    "sqrt": np.sqrt,
    "linear": np.positive,
    "square": np.square,
    "cube": lambda rates: rates**3,
    "exp": np.exp,
    "log": np.log,
    "log1p": np.log1p,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class RateFunction:
    """The map from service rates μ to the vector of ``coefficients[j] · forms[j](μ_j)``.

    Either field may be one value for all states. ``forms`` names entries of ``FORMS``.
    """

    coefficients: Any
    forms: Any = "linear"

    def __post_init__(self) -> None:
        given = self.coefficients if np.iterable(self.coefficients) else [self.coefficients]
        names = list(self.forms) if isinstance(self.forms, list | tuple) else [self.forms]
        object.__setattr__(self, "coefficients", checks.vector("coefficients", given, at_least=0))
        object.__setattr__(self, "forms", tuple(checks.choice("forms", n, FORMS) for n in names))

    def __call__(self, service_rates: ArrayLike) -> Array:
        rates = np.asarray(service_rates, dtype=float)
        # An overflow or a log of zero is refused by the model, which can name the argument.
        with np.errstate(all="ignore"):
            if len(self.forms) == 1:
                return self.coefficients * FORMS[self.forms[0]](rates)
            pairs = zip(self.forms, rates, strict=True)
            return self.coefficients * np.array([FORMS[name](rate) for name, rate in pairs])
