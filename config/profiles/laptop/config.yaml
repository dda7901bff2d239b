# Leaves room for other programs on a machine with 8 GB.
cores: 4
resources:
  mem_mb: 4000
scheduler: greedy
