"""Weighs the edges and marks of a finished run; docs/confidence.md explains how. Internal.

Nothing here puts or changes a mark.
"""
