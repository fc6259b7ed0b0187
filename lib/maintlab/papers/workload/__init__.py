"""What only the workload notebook needs."""
