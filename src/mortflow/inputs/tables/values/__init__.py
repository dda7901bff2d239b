"""Step 4: from texts to codes and numbers."""
