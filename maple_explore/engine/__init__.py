"""Everything that is compiled. It takes and returns arrays, and knows nothing of labels."""
