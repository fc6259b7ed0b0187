"""The records notebook: from a log of inspections to a policy, and how sure that policy is."""
