"""The jobs that need the CAD kernel, run beside the others.

A forked host loads the kernel while the caller shapes the pump and writes drawings. It then forks
the workers, so the kernel is loaded only once. A crash in it cannot reach the caller.
"""

import gc
import importlib
import multiprocessing
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import suppress
from multiprocessing.connection import Connection

from evolvent.design.errors import EvolventError
from evolvent.outputs import all_jobs
from evolvent.outputs.job import Bench, Job, Written

_MOST_WORKERS = 4
_BENCH_FILE = "bench.pickle"
_Lane = list[int]
_Results = list[tuple[int, Written]]

# Workers inherit these by the fork: jobs are closures, and do not pickle.
_inherited: tuple[Bench, list[Job]]


def usable_workers(wanted: int | None) -> int:
    """Elsewhere than on Linux, a fork is missing or unsafe."""
    if sys.platform != "linux" or multiprocessing.current_process().daemon:
        return 1
    return min(len(os.sched_getaffinity(0)), _MOST_WORKERS) if wanted is None else wanted


class KernelHost:
    """Jobs are named by their place in `all_jobs`."""

    def __init__(self, workers: int) -> None:
        context = multiprocessing.get_context("fork")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._connection, workers))
        self._process.start()
        theirs.close()
        # In a group of its own, the host and its workers can be stopped at one stroke.
        assert self._process.pid is not None
        self._group = self._process.pid
        os.setpgid(self._group, self._group)
        self._waiting = 0
        self._stopped = False

    def start(self, bench: Bench, lanes: list[_Lane]) -> None:
        # By a file, since a long message would block until the kernel has loaded.
        path = bench.folder / _BENCH_FILE
        path.write_bytes(pickle.dumps(bench))
        self._connection.send((path, lanes))
        self._waiting = len(lanes)

    def results(self, wait: bool) -> Iterator[tuple[int, Written]]:
        while self._waiting and (wait or self._connection.poll()):
            try:
                answer = self._connection.recv()
            except (EOFError, ConnectionError):
                raise RuntimeError("the process of the CAD kernel died") from None
            if isinstance(answer, Exception):
                raise answer
            self._waiting -= 1
            yield from answer

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            with suppress(ProcessLookupError):
                os.killpg(self._group, signal.SIGKILL)
            self._process.join()
            self._connection.close()


def _serve(connection: Connection, callers_end: Connection, workers: int) -> None:
    global _inherited
    callers_end.close()
    # Loading makes millions of objects and no garbage; a collection would also unshare their pages.
    gc.disable()
    with suppress(EOFError, ConnectionError):
        try:
            try:
                for module in ("geometry.solids.parts", "exporters.step"):
                    importlib.import_module(f"evolvent.{module}")
            finally:
                path, lanes = connection.recv()
            bench = pickle.loads(path.read_bytes())
            _inherited = bench, all_jobs(bench.geometry)
            gc.freeze()
            gc.enable()
            pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"))
            for future in as_completed([pool.submit(_run_lane, lane) for lane in lanes]):
                connection.send(future.result())
        except Exception as error:
            connection.send(_portable(error))
    # Also where the caller was killed, no worker stays behind.
    os.killpg(os.getpid(), signal.SIGKILL)


def _run_lane(lane: _Lane) -> _Results:
    bench, jobs = _inherited
    try:
        return [(index, jobs[index].run(bench)) for index in lane]
    except Exception as error:
        raise _portable(error) from None


def _portable(error: Exception) -> Exception:
    """The kernel's own exceptions do not pickle, and no traceback does."""
    if isinstance(error, EvolventError | OSError) or hasattr(error, "__notes__"):
        return error
    portable = RuntimeError(f"{type(error).__name__}: {error}")
    portable.add_note("".join(traceback.format_exception(error)))
    return portable
