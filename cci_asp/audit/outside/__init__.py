"""Judges other people's implementations: by calling them, or by suites of files. Internal."""
