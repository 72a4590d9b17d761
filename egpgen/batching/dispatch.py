"""Deals tasks out to a pool of workers, a few at a time, and outlasts the death of any."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, Protocol

from egpgen.batching.jobs import Outcome, Outcomes, Task

PATIENCE_SECONDS = 5.0
_DIED = Outcome("the worker died twice on this scenario; it may have run out of memory")


class Pool(Protocol):
    """`width` is how many hands of tasks may be under way at once."""

    width: int

    def submit(self, hand: Sequence[Task]) -> Future[Any]: ...

    def collect(self, future: Future[Any], hand: Sequence[Task]) -> list[Outcome] | None:
        """The outcomes of the first tasks, as many as had their turn. None if a worker died."""

    def check(self) -> object:
        """Called now and then while no hand comes back."""


def dispatched(pool: Pool, tasks: Sequence[Task]) -> Outcomes:
    waiting, size = deque(tasks), 1
    suspects: list[Task] = []
    running: dict[Future[Any], list[Task]] = {}
    while waiting or running:
        while waiting and len(running) < pool.width:
            share = max(1, min(size, len(waiting) // pool.width))
            hand = [waiting.popleft() for _ in range(share)]
            running[pool.submit(hand)] = hand
        while not (done := wait(running, PATIENCE_SECONDS, FIRST_COMPLETED).done):
            pool.check()
        for future in done:
            hand = running.pop(future)
            if (outcomes := pool.collect(future, hand)) is None:
                suspects += hand
                continue
            waiting.extendleft(reversed(hand[len(outcomes) :]))
            size = len(outcomes) * (2 if len(outcomes) == len(hand) else 1)
            yield from zip(hand, outcomes, strict=False)
    # A death fails all that was under way, so each suspect gets a turn alone.
    for task in suspects:
        yield task, (pool.collect(pool.submit([task]), [task]) or [_DIED])[0]
