"""The stages: each takes a batch of tables and reports estimates, findings and life tables."""
