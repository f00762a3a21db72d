"""Reports and studies. Plotting and widget modules load only when something is drawn."""
