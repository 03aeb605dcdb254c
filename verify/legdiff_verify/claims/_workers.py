"""Judge catalogued claims in other processes."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from legdiff_verify.claims._catalogue import catalogue
from legdiff_verify.claims._judgement import Judgement, judge, undecided
from legdiff_verify.claims._model import Claim
from legdiff_verify.internal import Worker, WorkerDiedError

# One BLAS thread each and a fixed hash seed also keep the output the same from run to run.
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}
_JUDGE = f"{__name__}:_judge_by_id"


def judge_in_two_processes(claims: Sequence[Claim]) -> Iterator[Judgement]:
    """Yield each claim's result as it arrives.

    The workers start from opposite ends of the list, so that neighbours, which often share cached
    work, stay in one process.
    """
    waiting = deque(claims)
    results: SimpleQueue[Judgement | Exception] = SimpleQueue()
    workers = Worker(_SETTINGS), Worker(_SETTINGS)

    def work(worker: Worker, take: Callable[[], Claim]) -> None:
        try:
            with worker, suppress(IndexError):  # from `take`, when no claim is left
                while True:
                    results.put(_judge_in(worker, take()))
        except Exception as error:
            results.put(error)

    def next_result() -> Judgement:
        while True:
            with suppress(Empty):
                result = results.get(timeout=0.1)  # on Windows, Ctrl-C does not end a wait
                if isinstance(result, Exception):
                    raise result
                return result

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            for worker, take in zip(workers, (waiting.popleft, waiting.pop), strict=True):
                threads.submit(work, worker, take)
            for _ in claims:
                yield next_result()
        finally:
            waiting.clear()
            for worker in workers:
                worker.cancel()


def _judge_in(worker: Worker, claim: Claim) -> Judgement:
    try:
        result: Judgement = worker.call(_JUDGE, claim.id)
    except WorkerDiedError as death:
        if death.out_of_memory:
            raise MemoryError(f"The process that checked {claim.id} {death}.") from None
        return undecided(claim, f"The process that ran the check {death}, without an answer.")
    return result


def _judge_by_id(id: str) -> Judgement:
    return judge(catalogue()[id])
