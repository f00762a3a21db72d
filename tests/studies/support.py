import csv
import time

import networkx as nx

import maple_explore as mx

GRAPHS = {"karate": nx.karate_club_graph(), "ring": nx.cycle_graph(9), "random": mx.datasets.gnp(40, 0.4)}
# Each row ends at the node limit, after about the same time.
SLOW = {f"g{seed}": mx.datasets.gnp(150, 0.6, seed=seed) for seed in range(12)}
SLOW_OPTIONS = {"ks": 3, "node_limit": 200_000, "progress": False}


def counts(study):
    return study.frame.drop(columns="seconds")


def stored_names(path):
    with open(path, newline="", encoding="utf-8") as file:
        return [row["graph"] for row in csv.DictReader(file)]


def wait_for_rows(path, count):
    deadline = time.monotonic() + 120
    while not path.exists() or path.read_bytes().count(b"\n") <= count:
        assert time.monotonic() < deadline
        time.sleep(0.005)
