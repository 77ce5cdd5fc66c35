"""Runs the user's code under deadlines, and gets away from code that overruns one."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass, field
import signal
import threading
import traceback
from typing import Any, Callable

from .internals import stack_of
from .line import Line
from .outcomes import failed, failure_at
from ..channel import Message

# No test is likely to have a use for this one.
_WAKE_SIGNAL = signal.SIGRTMAX - 1
# For an interrupted thread to leave its `with` and `finally` blocks.
_SECONDS_TO_UNWIND = 0.5

_local = threading.local()


class Overrun(KeyboardInterrupt):
    """Ends code that has overrun its deadline. unittest and `except Exception` let it through."""


@dataclass(eq=False)
class Step:
    """A piece of the user's code."""

    # Begins the message if it overruns: `The test`.
    subject: str
    # Whose result that then is: a case's, a fixture's, or if this is empty, the launch's.
    owner: Message = field(default_factory=dict)


def current_watch() -> Watch:
    watch: Watch = _local.watch
    return watch


class Watch:
    """The deadlines of one call of `run`. The first overrun is reported, and ends that call."""

    def __init__(self, line: Line, timeout: float | None) -> None:
        self.step = Step('')
        self.thread: threading.Thread | None = None
        # Where the thread was when it overran.
        self.stack: list[traceback.FrameSummary] | None = None
        self._line = line
        self._timeout = timeout
        self._timer: threading.Timer | None = None
        self._lock = threading.RLock()
        self._is_inside = False
        self._is_over = threading.Event()

    def run(self, step: Step, work: Callable[[], Any]) -> Any:
        """Give what `work` returns, or raise what it raises, or Overrun."""
        if threading.current_thread() is threading.main_thread():
            return self._run_on_main_thread(step, work)
        return self._run_on_own_thread(step, work)

    def begin(self, step: Step) -> None:
        """Start the clock anew."""
        with self._lock:
            self.pause()
            self.step = step
            self._line.send('tests-step', subject=step.subject, owner=step.owner, seconds=self._timeout)
            if self._timeout is not None:
                self._timer = threading.Timer(min(self._timeout, threading.TIMEOUT_MAX), self._expire)
                self._timer.daemon = True
                self._timer.start()

    def pause(self) -> None:
        """Stop the clock. Raise Overrun if it is too late for that."""
        with self._lock:
            if self.stack is not None:
                raise Overrun()
            if self._timer:
                self._timer.cancel()
            self._timer = None

    def _call(self, step: Step, work: Callable[[], Any]) -> Any:
        self.thread = threading.current_thread()
        _local.watch = self
        self._is_inside = True
        try:
            self.begin(step)
            return work()
        finally:
            self._is_inside = False
            self.pause()

    def _run_on_main_thread(self, step: Step, work: Callable[[], Any]) -> Any:
        """Only here can a signal end a wait. Some code also needs to be on this thread."""
        def interrupt(*_: object) -> None:
            if self._is_inside:
                raise Overrun()

        signal.signal(_WAKE_SIGNAL, interrupt)
        try:
            return self._call(step, work)
        except Overrun:
            self._is_over.wait()
            raise

    def _run_on_own_thread(self, step: Step, work: Callable[[], Any]) -> Any:
        """Nothing can end a wait on such a thread, so one that overruns may have to be left behind."""
        returned: list[Any] = []
        raised: list[BaseException] = []

        def call() -> None:
            try:
                returned.append(self._call(step, work))
            except BaseException as error:
                raised.append(error)
            if self.stack is None:
                self._is_over.set()

        thread = threading.Thread(target=call, name=threading.current_thread().name, daemon=True)
        thread.start()
        self._is_over.wait()
        if self.stack is not None:
            thread.join(_SECONDS_TO_UNWIND)
            raise Overrun()
        if raised:
            raise raised[0]
        return returned[0]

    def _expire(self) -> None:
        with self._lock:
            if self._timer is not threading.current_thread():
                return
            self.stack = stack_of(self.thread)
        message = (
            f'{self.step.subject} did not finish within {self._timeout:g} s, and was at this line.\n'
            'launch_testing has no such deadline. If it needs longer, set --timeout.')
        self._line.report(self.step.owner, failed('failed', failure_at(self.stack, message, 'AssertionError')))
        self._line.send('tests-step', subject=self.step.subject, owner=self.step.owner, seconds=_SECONDS_TO_UNWIND)
        self._interrupt()
        self._is_over.set()

    def _interrupt(self) -> None:
        ident = self.thread.ident if self.thread else None
        if ident is None or not self._is_inside:
            return
        if self.thread is threading.main_thread():
            signal.pthread_kill(ident, _WAKE_SIGNAL)
        else:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(ident), ctypes.py_object(Overrun))
