"""Trials on a Dask cluster."""

import logging
import os
import pickle
import time
import uuid
import warnings
from contextlib import ExitStack
from typing import Any

from ssc_cli.core.native.memory import share_memory
from ssc_cli.core.native.threads import confine_to_one_thread
from ssc_cli.errors import InputError, RunError, notices, reason_for
from ssc_cli.results.provenance import code_fingerprint
from ssc_cli.running.plan import Plan, Task
from ssc_cli.running.streams import WORKER_DIED, CachedResult, Stream, Work, in_flight

_CONNECT_SECONDS = 15
_CHECK_EVERY_SECONDS = 2
_WINDOW = 2000


_unpacked: dict[str, Work] = {}  # in a worker, of the latest run
_for_good = ExitStack()  # Never closed. A dropped context would undo itself as it is collected.


def attempt_remotely(run: str, code: str, parcel: bytes, task: bytes) -> list[CachedResult]:
    unpacked = _unpacked.get(run)
    if unpacked is None:
        if code_fingerprint() != code:
            raise RunError("A Dask worker has other versions of ssc-repro or of its numerical libraries.")
        _unpacked.clear()
        unpacked = _unpacked[run] = pickle.loads(parcel)
        share_memory(os.cpu_count() or 1)  # A machine usually has a worker for each core.
        _for_good.enter_context(confine_to_one_thread())
    return unpacked.attempt(pickle.loads(task))


class _Watch:
    """Says what Dask would leave us waiting on. Workers may join at any time, as a batch queue starts them."""

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address
        self._was_empty = False
        self._due = 0.0

    def wait_for_any(self, futures: list[Any]) -> list[Any]:
        while True:
            done = [future for future in futures if future.done()]
            if self._client.status != "running" or any(future.cancelled() for future in done):
                raise ConnectionError
            if done:
                return done
            if time.monotonic() > self._due:
                empty = not self._client.nthreads()
                if empty and not self._was_empty:
                    notices.warning(
                        f"The Dask scheduler at {self._address} has no workers. Waiting for one; Ctrl-C stops."
                    )
                self._was_empty = empty
                self._due = time.monotonic() + _CHECK_EVERY_SECONDS
            time.sleep(0.02)


def _silence_dask() -> None:
    """It logs tracebacks for losses that it recovers from, or that we report, and sets each logger's level apart."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)


def run_on_cluster(plan: Plan, pending: dict[int, Task], address: str) -> Stream:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. In the project's folder, run: pip install '.[dask]'") from None
    shared = Work.of(plan).packed()
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    except (TypeError, distributed.comm.core.FatalCommClosedError) as error:
        if not address.startswith(("tls://", "wss://")):
            raise
        raise InputError(
            f"{address} needs TLS certificates that its scheduler accepts. Name them in Dask's own configuration, "
            "under distributed.comm.tls, and set distributed.comm.require-encryption."
        ) from error

    # A nested function travels as its code, and the rest as bytes. So the scheduler needs nothing of ours, and a
    # worker that lacks it can say so, where it would otherwise die in unpacking the task.
    def trial(*arguments: Any) -> Any:
        try:
            from ssc_cli.running.dask_cluster import attempt_remotely
        except ImportError as error:
            from distributed import get_worker

            raise ImportError(f"the Dask worker at {get_worker().address} lacks ssc-repro ({error}).") from None
        return attempt_remotely(*arguments)

    with ExitStack() as stack:
        _silence_dask()
        stack.enter_context(client)
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            # A task, not scattered data: each worker fetches it once, and it survives the loss of every worker.
            parcel = client.submit(bytes, shared, pure=False)
            run = uuid.uuid4().hex

            def submit(task: Task) -> Any:
                return client.submit(trial, run, code_fingerprint(), parcel, pickle.dumps(task), pure=False)

            yield from in_flight(pending, submit, _Watch(client, address).wait_for_any, _WINDOW)
        except Exception as error:
            cause = error.__cause__ or error
            lost = isinstance(cause, ConnectionError | distributed.core.CommClosedError)
            if isinstance(error, distributed.KilledWorker):
                raise RunError(WORKER_DIED) from error
            if client.status == "running" and not lost:
                raise RunError(reason_for(error)) from error
            raise RunError(
                f"The connection to the Dask scheduler at {address} was lost. Finished trials are saved."
            ) from error
