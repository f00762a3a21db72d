"""A graph whose search at k = 3 takes a moment, and one whose search never ends."""

from tests.oracles import random_adjacency

MEDIUM = random_adjacency(1, 70, 0.7)
HOPELESS = random_adjacency(0, 300, 0.8)
