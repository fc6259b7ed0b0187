"""Group maintenance of the servers of an M/M/N queue: repair all at once, after m failures."""

from maintlab.models.group.cycle import VARIANTS, repair_cycle
from maintlab.models.group.model import GroupMaintenance
from maintlab.models.group.simulation import event_rate, sample_path
from maintlab.models.group.solution import QueueAwareResult, SizeResult, ThresholdResult
from maintlab.models.group.thresholds import stable_cycles, threshold_map

__all__ = [
    "VARIANTS",
    "GroupMaintenance",
    "QueueAwareResult",
    "SizeResult",
    "ThresholdResult",
    "event_rate",
    "repair_cycle",
    "sample_path",
    "stable_cycles",
    "threshold_map",
]
