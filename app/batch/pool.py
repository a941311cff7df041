"""Worker processes, each watched on its own, so that a crash or a hang costs one row.

The standard process pool cannot end a single task, and fails every row when one worker dies.
"""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, Self

from evolvent.batch.worker import GRACE_SECONDS

# -P keeps the user's own modules in the working folder from being imported in place of ours.
WORKER_COMMAND = [sys.executable, "-P", "-m", "evolvent.batch.worker"]
# The kernel gives back little of its memory.
_ROWS_PER_WORKER = 20
Reply = dict[str, Any]


class _Worker:
    def __init__(self) -> None:
        paths = os.pathsep.join(filter(None, sys.path[0 if sys.flags.safe_path else 1 :]))
        self.rows = 0
        self.process = subprocess.Popen(
            WORKER_COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("EVOLVENT_TRACEBACK") else subprocess.DEVNULL,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": paths},
            text=True,
            # Ctrl-C goes to the batch alone, which then stops its workers in order.
            start_new_session=True,
        )

    def ask(self, request: dict[str, Any], time_limit: float) -> Reply:
        assert self.process.stdin and self.process.stdout
        late = threading.Event()

        def give_up() -> None:
            late.set()
            self.stop()

        timer = threading.Timer(min(time_limit, threading.TIMEOUT_MAX), give_up)
        timer.daemon = True
        timer.start()
        self.rows += 1
        try:
            print(json.dumps(request), file=self.process.stdin, flush=True)
            reply: Reply = json.loads(self.process.stdout.readline())
        except (OSError, ValueError):
            self.stop()
            message = (
                f"not finished after {time_limit:g} s; allow more with --time-limit"
                if late.is_set()
                else f"the process that built this row crashed (code {self.process.returncode}); "
                "if the memory did not run out, please report it with the row"
            )
            reply = {"exit_code": 1, "message": message}
        finally:
            timer.cancel()
        timer.join()
        return reply

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def close(self) -> None:
        self.stop()
        for pipe in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                pipe.close()


class WorkerPool:
    """Each thread that calls `build` gets a worker, and a sound one is kept for the next row."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._closed = True
            workers = list(self._all)
        for worker in workers:
            worker.process.terminate()
        for worker in workers:
            worker.close()

    def build(self, request: dict[str, Any], time_limit: float) -> Reply:
        with self._lock:
            if self._closed:
                return {"exit_code": 1, "message": "the batch was stopped"}
            worker = self._idle.pop() if self._idle else _Worker()
            self._all.add(worker)
        reply = worker.ask(request, time_limit)
        is_sound = reply["exit_code"] != 1 and worker.process.poll() is None
        if is_sound and worker.rows < _ROWS_PER_WORKER:
            self._idle.append(worker)
        else:
            worker.close()
            with self._lock:
                self._all.discard(worker)
        return reply


def build_apart(request: dict[str, Any], time_limit: float) -> Reply:
    """The task for a caller's executor. A child process builds, so the executor's cannot crash."""
    with WorkerPool() as pool:
        return pool.build(request, time_limit)
