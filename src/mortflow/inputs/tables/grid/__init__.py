"""Step 1: from bytes to grids of cells."""
