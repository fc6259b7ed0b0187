"""Running notebooks headless: kernels, whole reproductions and batches."""
