"""Ages, dates, numbers, sexes and captions, as people write them in four languages."""
