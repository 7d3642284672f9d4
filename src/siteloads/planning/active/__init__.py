"""Active learning: a campaign that chooses its own runs."""
