"""Regions within regions: their list, their parents' sums, and their shapes."""
