"""The checker of traces. Of the engine it sees only the ids of events."""
