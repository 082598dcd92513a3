"""Threads on which RE2 proves the next lines, while the job's own converts those before."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future, ThreadPoolExecutor

T = TypeVar("T")

_THREADS = 2


class Threads:
    """None is started until there is work for it."""

    def __init__(self) -> None:
        self._pool: ThreadPoolExecutor | None = None

    def queue(self, work: Callable[[bytes], T], data: bytes) -> Future[T]:
        if self._pool is None:
            from concurrent.futures import ThreadPoolExecutor  # slow to import

            self._pool = ThreadPoolExecutor(_THREADS, "flowcodec")
        return self._pool.submit(work, data)

    def start(self, work: Callable[[bytes], T], data: bytes) -> Future[T]:
        """Waits until it has begun, or it might not get the GIL before its result is wanted."""
        from threading import Event

        begun = Event()

        def announced(data: bytes) -> T:
            begun.set()
            return work(data)

        future = self.queue(announced, data)
        begun.wait()
        return future

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(wait=False, cancel_futures=True)
