"""Plans over workers: this process, local processes or Dask."""
