"""Step 5: what must hold of the rows, and of each series."""
