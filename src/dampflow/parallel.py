"""Spreads work that holds Python's lock over several processes."""

import multiprocessing
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from dampflow.system import exit_at_once, process_start_method

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_in_processes(work: Callable[[Item], Result], items: Sequence[Item], processes: int) -> list[Result]:
    """`work` on each item, in order. The first error is raised, and the items that wait are then dropped."""
    processes = min(processes, len(items))
    if processes <= 1:
        return list(map(work, items))
    context = multiprocessing.get_context(process_start_method())
    with ProcessPoolExecutor(processes, context, _end_with_parent) as pool:
        return list(pool.map(work, items, chunksize=1 + len(items) // (50 * processes)))


def _end_with_parent() -> None:
    """Otherwise the processes that a killed job started would wait for ever, and keep its locks."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            exit_at_once(1)

    threading.Thread(target=watch, daemon=True).start()
