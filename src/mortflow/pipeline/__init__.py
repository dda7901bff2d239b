"""What the Snakemake workflow needs around the stages: requests, batches, plans and publishing."""
