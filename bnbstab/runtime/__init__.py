"""Where and how long work runs: threads, Dask, signals, cores and memory."""
