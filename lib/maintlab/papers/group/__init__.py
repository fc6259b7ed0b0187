"""What only the group notebook needs."""
