"""Test benches for a student's own search, reduction, branching and bound."""
