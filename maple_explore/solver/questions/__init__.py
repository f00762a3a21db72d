"""The questions beyond one largest k-plex: which there are, how many, who is in which, how they overlap."""
