"""What only the fleet notebook needs."""
