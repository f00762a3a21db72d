"""Places for labelled marks, such that related ones are close and no label covers another."""

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

_ROUNDS = 300


def placed(lengths: np.ndarray, boxes: np.ndarray, width: float, height: float) -> np.ndarray:
    """A centre for each box (a width and a height) in an area. ``lengths`` are wanted distances, or 0."""
    distances = csgraph.shortest_path(lengths, directed=False)
    is_apart = np.isinf(distances)
    distances[is_apart] = max(0.8 * distances[~is_apart].max(), 1.5 * lengths.max(), 1)
    wanted = {index: dict(enumerate(row)) for index, row in enumerate(distances)}
    layout = nx.kamada_kawai_layout(nx.empty_graph(len(boxes)), dist=wanted)
    points = np.array([layout[index] for index in range(len(boxes))])
    points -= points.mean(axis=0)
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]  # the long way across the page
    points *= np.where(points[0] > 0, -1, 1)
    extent, margin = np.ptp(points, axis=0), boxes.max(axis=0) / 2
    unit = np.where(extent > 1e-3, (points - points.min(axis=0)) / np.maximum(extent, 1e-3), 0.5)
    return _apart(margin + unit * ([width, height] - 2 * margin), boxes, np.array([width, height]))


def _apart(points: np.ndarray, boxes: np.ndarray, area: np.ndarray) -> np.ndarray:
    """Push overlapping boxes away from each other, along the axis on which they overlap the least."""
    needed = (boxes[:, None] + boxes) / 2
    order = np.arange(len(points))
    tie_break = 1e-6 * (order[:, None] - order)[..., None]
    for _ in range(_ROUNDS):
        offsets = points[:, None] - points + tie_break
        overlaps = needed - np.abs(offsets)
        collides = (overlaps > 0.5).all(axis=2) & (order[:, None] != order)
        if not collides.any():
            break
        is_shorter = overlaps == overlaps.min(axis=2, keepdims=True)
        pushes = np.sign(offsets) * overlaps * np.where(is_shorter, 0.5, 0.03) * collides[..., None]
        points = np.clip(points + pushes.sum(axis=1), boxes / 2, area - boxes / 2)
    return points
