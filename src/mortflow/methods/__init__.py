"""Demographic arithmetic on NumPy arrays.

The last axis is age; any leading axes (replicates, regions, sexes) broadcast. A value that cannot
be had is NaN. Nothing here reads a file or knows of pandas or Snakemake.
"""
