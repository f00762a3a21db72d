"""Methods, results, and the driver that runs the engine in slices."""
