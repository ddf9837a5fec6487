"""Trials on a Dask cluster."""

import os
import time
import warnings
from functools import cache
from importlib.util import find_spec
from typing import Any

from ssc_cli.core.memory import share_memory
from ssc_cli.core.threads import confine_to_one_thread
from ssc_cli.errors import InputError, RunError, notices
from ssc_cli.results.provenance import code_fingerprint
from ssc_cli.running.plan import Cell, Outcome, Plan, Trial
from ssc_cli.running.streams import Stream, attempt, in_flight

_CONNECT_SECONDS = 15
_CHECK_EVERY_SECONDS = 2
_WINDOW = 2000


@cache
def _prepare(expected_code: str) -> None:
    if code_fingerprint() != expected_code:
        raise RunError("A Dask worker has other versions of ssc-repro or of its numerical libraries.")
    share_memory(os.cpu_count() or 1)  # A machine usually has a worker for each core.
    confine_to_one_thread()


def _attempt_remotely(trial: Trial, parcel: "_Parcel", cell: Cell) -> Outcome:
    _prepare(parcel.code)
    return attempt(trial, parcel.shared, cell)


class _Parcel:
    """Opaque to Dask, which would otherwise take lists and dataclasses apart."""

    def __init__(self, shared: Any) -> None:
        self.shared, self.code = shared, code_fingerprint()

    def deliver(self) -> "_Parcel":
        return self


class _Watch:
    """Says what Dask would leave us waiting on. Workers may join at any time, as a batch queue starts them."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._checked, self._was_empty = set[str](), False
        if not client.run_on_scheduler(find_spec, "ssc_cli"):
            raise RunError(f"The Dask scheduler at {address} lacks ssc-repro. Install it there too.")
        self._check_workers()

    def _check_workers(self) -> None:
        workers = set(self._client.nthreads())
        if not workers and not self._was_empty:
            notices.warning(f"The Dask scheduler at {self._address} has no workers. Waiting for one; Ctrl-C stops.")
        new = sorted(workers - self._checked)
        # A worker that has just been lost gives no answer, which is no reason to stop.
        answers = self._client.run(find_spec, "ssc_cli", workers=new, on_error="ignore") if new else {}
        for worker in (worker for worker, found in answers.items() if not found):
            raise RunError(f"The Dask worker at {worker} lacks ssc-repro. Install it on every worker.")
        self._checked, self._was_empty, self._due = workers, not workers, time.monotonic() + _CHECK_EVERY_SECONDS

    def wait_for_any(self, futures: list[Any]) -> list[Any]:
        while True:
            done = [future for future in futures if future.done()]
            if self._client.status != "running" or any(future.cancelled() for future in done):
                raise ConnectionError
            if time.monotonic() > self._due or any(future.status == "error" for future in done):
                self._check_workers()
            if done:
                return done
            time.sleep(0.02)


def run_on_cluster(plan: Plan, pending: list[int], address: str) -> Stream:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask. In the project's folder, run: pip install '.[dask]'") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            watch = _Watch(client, address)
            # A task, not scattered data: each worker fetches it once, and it survives the loss of every worker.
            parcel = client.submit(_Parcel.deliver, _Parcel(plan.shared), pure=False)

            def submit(cell: Cell) -> Any:
                return client.submit(_attempt_remotely, plan.trial, parcel, cell, pure=False)

            yield from in_flight(plan, pending, submit, watch.wait_for_any, _WINDOW)
        except Exception as error:
            if client.status == "running" and not isinstance(error, ConnectionError | distributed.core.CommClosedError):
                raise
            raise RunError(
                f"The connection to the Dask scheduler at {address} was lost. Finished trials are saved."
            ) from error
