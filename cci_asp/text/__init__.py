"""Text as people write it: names, and the decoding of files. It knows nothing else."""
