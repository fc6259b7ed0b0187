"""The folder that a lecturer hands out."""
