"""One module a stage, with its declaration beside it."""
