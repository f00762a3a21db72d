"""Graphs from tables: edge lists, matrices and lists of neighbours."""
