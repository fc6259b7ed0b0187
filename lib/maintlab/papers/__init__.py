"""What only the notebooks need: a package for each notebook."""
