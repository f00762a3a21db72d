"""Many instances in one table: rows, file, correlations, figures and dashboard."""
