"""Joins search and engine, and runs them: once, on resamples, or on workers. Internal."""
