"""The steps of the estimates for areas, which are pooled with their parents."""
