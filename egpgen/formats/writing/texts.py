"""Many short ASCII texts in one array."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from egpgen.support.arrays import Bools, Ints

Texts = NDArray[np.bytes_]

_SLICE = 1 << 14


def texts_of(strings: list[str]) -> Texts:
    return np.array(strings, f"S{max(map(len, strings), default=1)}")


def strings_of(texts: Texts) -> Iterator[str]:
    return chain.from_iterable(
        map(bytes.decode, texts[part].tolist()) for part in slices(len(texts))
    )


def with_texts(texts: Texts, at: Ints | Bools, others: Texts) -> Texts:
    """`texts`, widened if need be, with `others` in the given places."""
    texts = texts.astype(np.promote_types(texts.dtype, others.dtype), copy=False)
    texts[at] = others
    return texts


def slices(size: int, scale: int = 1) -> Iterator[slice]:
    """Parts that take little memory. Short texts can afford a larger `scale`, which is faster."""
    step = _SLICE * scale
    return (slice(start, min(start + step, size)) for start in range(0, size, step))
