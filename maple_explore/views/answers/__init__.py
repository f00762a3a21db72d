"""Answers to look at: communities as tables, HTML and pictures."""
