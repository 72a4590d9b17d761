"""The region that no known point dominates, as corners (Klamroth, Lacour and Vanderpooten, 2015).

Each row of an array of corners stands for all the figures that lie below it.
"""

import numpy as np

from egpgen.support.arrays import Bools, Floats


def everywhere(size: int) -> Floats:
    return np.full((1, size), np.inf)


def containing(corners: Floats, figures: Floats) -> Bools:
    is_inside: Bools = np.all(figures <= corners, axis=1)
    return is_inside


def split(corners: Floats, inside: Bools, cuts: Floats) -> Floats:
    """Replace the zones that a point is `inside` by their parts below one of its `cuts`."""
    kept, parts = corners[~inside], []
    for axis, cut in enumerate(cuts):
        lowered = corners[inside]
        lowered[:, axis] = cut
        lowered = np.unique(lowered, axis=0)
        rivals = np.concatenate([lowered, kept[kept[:, axis] == cut]])
        covers = (lowered[:, None] <= rivals[None]).all(axis=2)
        parts.append(lowered[covers.sum(axis=1) == 1])  # by itself alone
    return np.concatenate([kept, *parts])


def covered(corners: Floats, others: Floats) -> Bools:
    """The corners that lie below one of the others."""
    is_covered: Bools = np.any(np.all(corners[:, None] <= others[None], axis=2), axis=1)
    return is_covered
