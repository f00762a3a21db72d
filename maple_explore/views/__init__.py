"""Widgets and figures that show traces."""
