"""Step 3: from any shape of table to one row for each series and age."""
