"""The study file, and the plan of jobs that follows from it."""
