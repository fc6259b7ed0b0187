"""What only the wear notebook needs."""
