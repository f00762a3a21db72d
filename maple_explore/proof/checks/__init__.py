"""The compiled part of the checker: its state, and one function for each kind of step."""
