"""Group maintenance of the servers of an M/M/N queue: repair all at once, after m failures."""

from maintlab.models.group.cycle import VARIANTS, repair_cycle
from maintlab.models.group.manuscript import (
    early_stopped,
    rate_iterates,
    stand_in_for_instant,
    ten_digit_noise,
)
from maintlab.models.group.model import GroupMaintenance
from maintlab.models.group.referee import finite_chain
from maintlab.models.group.results import QueueAwareResult, SizeResult, ThresholdResult
from maintlab.models.group.simulator import event_rate, sample_path
from maintlab.models.group.thresholds import stable_cycles, threshold_map

__all__ = [
    "VARIANTS",
    "GroupMaintenance",
    "QueueAwareResult",
    "SizeResult",
    "ThresholdResult",
    "early_stopped",
    "event_rate",
    "finite_chain",
    "rate_iterates",
    "repair_cycle",
    "sample_path",
    "stable_cycles",
    "stand_in_for_instant",
    "ten_digit_noise",
    "threshold_map",
]
