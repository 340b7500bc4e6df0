"""The audit on random graphs. Internal."""
