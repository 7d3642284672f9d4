"""Where the work is done: on threads, or on a Dask cluster."""
