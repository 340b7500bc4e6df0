"""Starts child processes, and sees that none outlives its parent. Knows nothing else."""
