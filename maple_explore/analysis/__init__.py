"""Measuring why an instance is easy or hard. The classes that display the measurements are in `views`."""
