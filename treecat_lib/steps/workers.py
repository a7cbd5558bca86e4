"""Run tasks in processes that share what was read before they began.

`ProcessPoolExecutor` is not used: one worker that the system kills for its memory would end all
the others' tasks, and its workers outlive a parent that is killed.
"""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Iterator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from threading import Thread
from typing import Any, TypeVar

T = TypeVar("T")


def in_processes(work: Callable[[int], T], tasks: int, most: int) -> Iterator[tuple[int, T | None]]:
    """Each task's number and result, as they end. The result is None if its process died."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    waiting = list(range(tasks))[::-1]
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    try:
        while waiting or busy:
            while waiting and len(busy) < most:
                if not (pipe := next((pipe for pipe in workers if pipe not in busy), None)):
                    pipe, far_end = context.Pipe()
                    worker = context.Process(target=_serve, args=(work, far_end), daemon=True)
                    worker.start()
                    workers[pipe] = worker
                    far_end.close()
                busy[pipe] = waiting.pop()
                pipe.send(busy[pipe])
            ready = wait(list(busy))
            for pipe in [pipe for pipe in busy if pipe in ready]:
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    result = None
                    workers.pop(pipe).join()
                    pipe.close()
                yield busy.pop(pipe), result
    finally:
        for worker in workers.values():
            worker.terminate()
        for pipe, worker in workers.items():
            worker.join()
            pipe.close()


def _serve(work: Callable[[int], object], pipe: Connection) -> None:
    # Ctrl-C is the parent's to handle. It then ends the workers, who clear up as they unwind.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    Thread(target=_end_with_parent, daemon=True).start()
    while True:
        pipe.send(work(pipe.recv()))


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
