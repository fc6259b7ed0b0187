"""What only the overview notebook needs."""
