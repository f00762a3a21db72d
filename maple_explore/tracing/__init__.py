"""Traces: recording, replaying, storing and verifying them."""
