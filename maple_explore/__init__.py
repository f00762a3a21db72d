"""Solve maximum k-plex instances exactly, and watch the search in Jupyter."""

import lazy_loader as _lazy_loader

# The stub lists the public names. Each is imported on first use, so solving loads no plotting module.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
