"""Keeping a long search in bounded memory, and searching its folds again."""
