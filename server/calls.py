"""Every call, whatever its protocol, is admitted, recorded and ended here."""

import asyncio
import contextlib
import logging
import math
import secrets
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable
from typing import TypeVar

from grpc import StatusCode

from phonodex.errors import PhonodexError
from phonodex.features.grammars.results import Understanding
from phonodex.features.transcription.options import Transcript
from phonodex.native.cancellation import cancellable
from phonodex.phonetic_pass import runtime
from phonodex.search.results import Result
from phonodex.server.access import Tokens, only_reads
from phonodex.server.data_folder import NameInUse, NoSuchCatalogue
from phonodex.server.limits import MAX_OTHER_CALLS, MAX_WRITES, Limits
from phonodex.server.logs import log, whereabouts
from phonodex.server.metrics import Metrics
from phonodex.server.scopes import GROUPS
from phonodex.server.status import Refusal, busy, late, refusal_for, stopping

Outcome = TypeVar("Outcome")

_OWN_CODES = {NoSuchCatalogue: StatusCode.NOT_FOUND, NameInUse: StatusCode.ALREADY_EXISTS}
_SERVERS_FAULT = (StatusCode.INTERNAL, StatusCode.FAILED_PRECONDITION)
_DEADLINE_SLACK_S = 0.02  # a client cancels at its deadline, a little before the server's copy of it passes


class Call:
    def __init__(self, method: str, peer: str, timeout_s: float | None = None) -> None:
        self.method, self.peer = method, peer
        self.request_id = secrets.token_hex(8)  # on its log line, and on each of its results
        self.group = GROUPS.get(method, "look-ups")
        self.started = time.monotonic()
        self.deadline = math.inf if timeout_s is None else self.started + timeout_s
        self._ended = self._cut = False  # by its client; by the server, as it stops
        self._model_runs: set[runtime.Runs] = set()  # of the workers that are busy with it
        self.may_write = False
        self.facts: dict[str, object] = {}  # for the log
        self.private: dict[str, object] = {}  # for the log only on request: these may quote what people said or wrote
        self.confidential = False  # its catalogue has private fields, so those are not logged even then

    def check_cancelled(self) -> None:
        """Raise if nobody waits for the call any more. The work calls this between its steps."""
        if time.monotonic() > self.deadline:
            raise late()
        if self._cut:
            raise stopping()
        if self._ended:
            raise Refusal(StatusCode.CANCELLED, "the call was cancelled")

    def run(self, work: Callable[[], Outcome]) -> Outcome:
        """Do some of the call's work on this thread, so that it stops soon after the call ends.

        No thread is interrupted, since that could leave a lock held or shared state half changed. Python stops at its
        next `check_cancelled`, and a model at its next operator.
        """
        with cancellable(self.check_cancelled), runtime.stoppable() as runs:
            self._model_runs.add(runs)
            try:
                self.check_cancelled()
                return work()
            except runtime.Stopped:
                self.check_cancelled()  # raises the reason why
                raise
            finally:
                self._model_runs.remove(runs)

    def end(self) -> None:
        """Stop whatever work is left, since nobody waits for it."""
        self._ended = True
        for runs in self._model_runs.copy():
            runs.stop()

    def cut(self) -> None:
        """End the call because the server is stopping."""
        self._cut = True
        self.end()

    def note(self, result: Result | Transcript | Understanding) -> None:
        self.facts |= {"status": result.status, "timing_ms": vars(result.timing_ms)}
        if isinstance(result, Result):
            self.private |= {"phones": result.phones, "best": result.matches[0].text if result.matches else None}
        else:
            self.private["text"] = result.text


class Gate:
    """The gate admits calls and keeps count of them. Only the event loop may use it."""

    def __init__(self, limits: Limits, searches: int, tokens: Tokens, metrics: Metrics, *, log_text: bool) -> None:
        self.tokens = tokens
        self.warm = asyncio.Event()
        self._metrics, self._log_text = metrics, log_text
        # Searches are refused when their queue is full. The wide limit here is on those whose audio is on its way.
        self._most = {"streams": limits.max_streams, "searches": searches + MAX_OTHER_CALLS, "writes": MAX_WRITES}
        self.open: Counter[str] = Counter()
        self._calls: set[Call] = set()
        self._draining = False
        self._emptied = asyncio.Event()
        metrics.streams.set_function(lambda: self.open["streams"])

    @contextlib.asynccontextmanager
    async def admit(self, call: Call, authorization: str | None) -> AsyncIterator[None]:
        """Admit the call for the length of the block, and turn whatever goes wrong there into a Refusal.

        `authorization` is None if the protocol has none.
        """
        code = StatusCode.OK
        try:
            if authorization is not None:
                call.may_write = self.tokens.check(authorization, writes=call.group == "writes")
            self._check_room(call.group)
            self.open[call.group] += 1
            self._calls.add(call)
            try:
                await self.warm.wait()
                yield
            finally:
                self._calls.remove(call)
                self.open[call.group] -= 1
                if self._draining and not self.open.total():
                    self._emptied.set()
        except asyncio.CancelledError:
            overdue = time.monotonic() > call.deadline - _DEADLINE_SLACK_S
            code = StatusCode.DEADLINE_EXCEEDED if overdue else StatusCode.CANCELLED
            raise
        except Exception as error:
            code, message, kind = _failure(call, error)
            raise Refusal(code, message, kind) from None
        finally:
            call.end()
            self._record(call, code)

    def count_as_write(self, call: Call) -> None:
        """Count an admitted call as a write, once its request turns out to ask for one."""
        if not call.may_write:
            raise only_reads()
        self._check_group("writes")
        self.open[call.group] -= 1
        call.group = "writes"
        self.open[call.group] += 1

    def close(self) -> None:
        self._draining = True
        if not self.open.total():
            self._emptied.set()

    def cut(self) -> None:
        """Stop the work of every open call."""
        self.close()
        for call in self._calls:
            call.cut()

    async def emptied(self) -> None:
        await self._emptied.wait()

    def _check_room(self, group: str) -> None:
        if self._draining:
            raise stopping()
        self._check_group(group)

    def _check_group(self, group: str) -> None:
        if self.open[group] >= (most := self._most.get(group, MAX_OTHER_CALLS)):
            raise busy(f"{most} {group} at a time")

    def _record(self, call: Call, code: StatusCode) -> None:
        seconds = time.monotonic() - call.started
        self._metrics.calls.labels(call.method, code.name).inc()
        if code == StatusCode.OK:
            self._metrics.call_seconds.labels(call.method).observe(seconds)
        facts = (
            {"request_id": call.request_id}
            | call.facts
            | (call.private if self._log_text and not call.confidential else {})
        )
        level = logging.ERROR if code in _SERVERS_FAULT else logging.INFO
        log("call", level, method=call.method, code=code.name, ms=round(1000 * seconds, 1), peer=call.peer, **facts)


def _failure(call: Call, error: Exception) -> tuple[StatusCode, str, str]:
    if isinstance(error, Refusal):
        refusal = error
    elif isinstance(error, PhonodexError):
        refusal = refusal_for(error, _OWN_CODES.get(type(error)))  # type: ignore[arg-type]
    else:
        call.facts |= whereabouts(error)
        call.private["message"] = str(error)
        refusal = Refusal(StatusCode.INTERNAL, f"the server failed ({type(error).__name__}). Its log says where.")
    call.facts["fault"] = refusal.kind
    quotes_request = refusal.code in (StatusCode.INVALID_ARGUMENT, StatusCode.NOT_FOUND)
    (call.private if quotes_request else call.facts)["error"] = str(refusal)
    return refusal.code, str(refusal), refusal.kind
