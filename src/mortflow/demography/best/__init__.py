"""The steps of the best estimate, which `stages/best_estimate.py` takes in order."""
