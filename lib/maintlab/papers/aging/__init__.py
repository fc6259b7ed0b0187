"""What only the aging notebook needs."""
