"""One package a paper: model, solvers and simulator. No files and no plots."""
