"""Step 2: which grid is the table, and where its header, figures and notes are."""
