"""Solve maximum k-plex instances exactly, and watch the search in Jupyter."""
