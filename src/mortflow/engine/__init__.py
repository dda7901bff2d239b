"""What every stage stands on: declarations, batches, series, replicates and result sheets."""
