"""What surrounds the models: published values, ledger, plots, runner and command line."""
