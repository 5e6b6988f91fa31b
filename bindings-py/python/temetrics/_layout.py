"""Where to draw the nodes of a graph. numpy comes with matplotlib."""

import numpy as np

_ROUNDS = 200


def positions(edges: list[tuple[str, str]]) -> dict[str, complex]:
    """Points whose distances follow the hop counts, by stress majorisation. Always the same."""
    index = {name: at for at, name in enumerate(sorted({end for edge in edges for end in edge}))}
    hops = np.full((len(index), len(index)), np.inf)
    for near, far in edges:
        hops[index[near], index[far]] = hops[index[far], index[near]] = 1
    np.fill_diagonal(hops, 0)
    for via in index.values():
        hops = np.minimum(hops, hops[:, [via]] + hops[[via]])
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1

    # Classical scaling gives the start; a little noise parts the nodes that it puts together.
    squares = hops**2 - (hops**2).mean(0)
    values, vectors = np.linalg.eigh(-(squares - squares.mean(1, keepdims=True)) / 2)
    axes = vectors * np.sqrt(np.abs(values))
    points = axes[:, -1] + 1j * axes[:, -min(2, len(index))]
    points = points + 0.01 * np.exp(1j * np.arange(len(index)))
    weights = np.divide(1, hops**2, where=hops > 0, out=np.zeros_like(hops))
    for _ in range(_ROUNDS):
        directions = np.exp(1j * np.angle(points[:, None] - points))
        wanted = (weights * (points + hops * directions)).sum(1) / weights.sum(1).clip(1e-9)
        points = (points + wanted) / 2
    return {name: complex(points[at]) for name, at in index.items()}
