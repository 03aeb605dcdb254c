"""Decide catalogued claims in other processes.

`multiprocessing` would either fork a process that has threads, or import the caller's main script
again, which breaks unguarded scripts. A worker here is a fresh interpreter that reads ids and
writes results, so it behaves alike on every platform and in a notebook.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import SimpleQueue

from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._judgement import Judgement, judge, undecided
from legdiff_verify.claims._model import Claim

_PROGRAM = f"from {__name__} import serve; serve()"
# One BLAS thread each and a fixed hash seed also keep the output the same from run to run.
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}


def serve() -> None:
    """A worker's life: answer each id on standard input with a pickled result."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends its workers
    with os.fdopen(os.dup(1), "wb") as answers:
        os.dup2(2, 1)  # whatever a check prints must not reach the answers
        for line in sys.stdin.buffer:
            pickle.dump(judge(catalogue()[line.decode().strip()]), answers)
            answers.flush()


class _Worker:
    """One process, started when first needed and again after a crash."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def judge(self, claim: Claim) -> Judgement:
        process = self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _SETTINGS | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        )
        assert process.stdin
        assert process.stdout
        try:
            process.stdin.write(f"{claim.id}\n".encode())
            process.stdin.flush()
            result: Judgement = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            return undecided(claim, "The process that ran the check stopped without an answer.")
        return result

    def kill(self) -> None:
        if process := self._process:
            process.kill()

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            # Leaving the block closes the pipes, and waits.
            with suppress(OSError), process:
                process.kill()


def judge_in_two_processes(claims: Sequence[Claim]) -> Iterator[Judgement]:
    """Yield each claim's result as it arrives.

    The workers start from opposite ends of the list, so that neighbours, which often share cached
    work, stay in one process.
    """
    waiting = deque(claims)
    results: SimpleQueue[Judgement] = SimpleQueue()
    workers = _Worker(), _Worker()

    def work(worker: _Worker, take: Callable[[], Claim]) -> None:
        while True:
            try:
                claim = take()
            except IndexError:
                return worker.close()
            try:
                results.put(worker.judge(claim))
            except Exception as error:
                worker.close()
                results.put(undecided(claim, f"The check could not be run: {error}"))

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            for worker, take in zip(workers, (waiting.popleft, waiting.pop), strict=True):
                threads.submit(work, worker, take)
            for _ in claims:
                yield results.get()
        finally:
            waiting.clear()
            for worker in workers:
                worker.kill()
