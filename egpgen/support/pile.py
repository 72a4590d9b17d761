"""Builds one array from many arrays and repeated values, with no array work for a value."""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class Pile:
    def __init__(self, dtype: DTypeLike = np.float64) -> None:
        self._dtype = dtype
        self._arrays: list[NDArray[Any]] = []
        self._values: list[Any] = []
        self._counts: list[int] = []

    def add(self, value: Any, count: int) -> None:
        if isinstance(value, np.ndarray):
            self._flush()
            self._arrays.append(value)
        else:
            self._values.append(value)
            self._counts.append(count)

    def array(self) -> NDArray[Any]:
        self._flush()
        if not self._arrays:
            return np.zeros(0, self._dtype)
        if len(self._arrays) > 1:
            self._arrays = [np.concatenate([np.zeros(0, self._dtype), *self._arrays])]
        return self._arrays[0].astype(self._dtype, copy=False)

    def drain(self) -> NDArray[Any]:
        """The array, which the pile lets go of."""
        array, self._arrays = self.array(), []
        return array

    def _flush(self) -> None:
        if self._values:
            self._arrays.append(np.array(self._values, self._dtype).repeat(self._counts))
            self._values, self._counts = [], []
