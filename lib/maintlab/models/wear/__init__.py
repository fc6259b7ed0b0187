"""Age replacement and service rate control of servers that wear in a random environment.

Patrick S. Chapin, "Age Replacement and Service Rate Control of Stochastically Degrading Queues",
MS thesis AFIT/GOR/ENS/04-02, Air Force Institute of Technology, 2004.
"""

from maintlab.models.wear.model import WearQueue
from maintlab.models.wear.process import WearProcess
from maintlab.models.wear.rate_functions import FORMS, RateFunction
from maintlab.models.wear.search import corners
from maintlab.models.wear.simulation import (
    events_to_simulate,
    sample_lifetimes,
    sample_wear_path,
    simulate_parts,
)
from maintlab.models.wear.solution import LocalSearch, Plan

__all__ = [
    "FORMS",
    "LocalSearch",
    "Plan",
    "RateFunction",
    "WearProcess",
    "WearQueue",
    "corners",
    "events_to_simulate",
    "sample_lifetimes",
    "sample_wear_path",
    "simulate_parts",
]
