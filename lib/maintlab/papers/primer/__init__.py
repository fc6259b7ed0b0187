"""What the primer on decision processes needs."""
