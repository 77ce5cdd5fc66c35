"""Has `launch_testing` run one launch and its tests, with launchtest's processes and launchtest's report."""

from __future__ import annotations

import sys
import threading
import time
from typing import Any, Callable
import warnings

from launch import LaunchDescription, LaunchService
from launch_testing import test_runner
from launch_testing.test_result import FailResult, SkipResult

from . import internals
from .line import Line
from .listing import Launch
from .noticing import notice_arguments, notice_exit_codes
from .outcomes import excused, failure_at
from .phase import Phase
from .watch import Step, Watch
from .. import arguments
from ..channel import Channel, Message
from ..failures import Refusal
from ..internals import set_configurations
from ..live_run import LiveRun
from ..scope import Configurations
from ..shutdown import release_own_node
from ..wrapping import wrap

# Humble has no setting for it.
_DEFAULT_READY_SECONDS = 15
# How long the tests wait for the processes before ReadyToTest to be started.
_SECONDS_TO_SETTLE = 5
# A test that waits for the last process to exit races with the end of the launch. This lets it win.
_SECONDS_OF_GRACE = 0.25


class LaunchRun:
    """To `launch_testing` it is the unittest runner, which is given the active tests and then the others."""

    def __init__(self, channel: Channel, line: Line, request: Message, launch: Launch, read: set[str]) -> None:
        self._channel = channel
        self._line = line
        self._request = request
        self._launch = launch
        self._read = read
        self._ready_seconds = getattr(launch.run, 'timeout', _DEFAULT_READY_SECONDS)
        self._selected = set(request['cases'])
        self._description = LaunchDescription()
        self._live: LiveRun | None = None
        self._service: LaunchService | None = None
        self._test_thread: threading.Thread | None = None
        self._phase: Phase | None = None
        self._is_serving = False
        self._settled = threading.Event()
        self._noticed: set[int] = set()

    def execute(self) -> Message:
        """Run the selected cases. Give the fields of the last message."""
        run = self._launch.run
        internals.take_over_runner(self._create_service, self, self._note_thread)
        wrap(run, 'normalized_test_description', self._describe)
        notice_arguments(run, self._read)
        notice_exit_codes(self._note_exit_code)
        words = [f'{name}:={value}' for name, value in self._request['launchArguments'].items()]
        try:
            result = test_runner.LaunchTestRunner([run], words).run()[run]
        finally:
            if self._service:
                release_own_node(self._service)
        if isinstance(result, SkipResult):
            self._skip_all(result.skipped[0][1] if result.skipped else '')
        return self._describe_death() if isinstance(result, FailResult) else {}

    def run(self, suite: Any) -> list[Any]:
        """Run one phase. `launch_testing` appends the result of the second to that of the first."""
        is_active = suite is self._launch.run.pre_shutdown_tests
        name = 'active' if is_active else 'post-shutdown'
        cases = [case for case in self._launch.cases if case.phase == name and case.index in self._selected]
        self._phase = Phase(self._line, cases, self._request.get('timeout'))
        if is_active:
            self._await_starts()
            tell = self._line.ask if self._request['holdsAtStart'] else self._line.send
            tell('tests-ready')
        with warnings.catch_warnings():
            # As under unittest's own runner.
            if not sys.warnoptions:
                warnings.simplefilter('default')
            self._phase.run()
        if is_active:
            self._line.send('tests-stopping')
        return []

    def fail(self, error: BaseException) -> None:
        """Report an exception that `launch` has caught."""
        if isinstance(error, RuntimeError):
            arguments.report_missing(self._channel, self._description, error)
        if self._live:
            self._live.fail(error)

    def _create_service(self, original: Callable[..., LaunchService], **options: Any) -> LaunchService:
        service = original(**options)
        set_configurations(service.context, Configurations({}, self._read))
        wrap(service, 'run', self._serve)
        self._service = service
        self._live = LiveRun(self._channel, service, self._request['environment'], self._read)
        return service

    def _describe(self, original: Callable[..., Any], **options: Any) -> Any:
        watch = Watch(self._line, self._request.get('timeout'))
        try:
            described = watch.run(Step('generate_test_description'), lambda: original(**options))
        except Exception as error:
            if type(error) is Exception and 'containing a ReadyToTest' in str(error):
                raise Refusal(f'{error}.', self._launch.describe().get('location')) from None
            raise
        self._description = described[0]
        return described

    def _serve(self, original: Callable[..., int], **options: Any) -> None:
        assert self._live
        self._line.send('tests-step', subject='The start of the launch', owner={}, seconds=self._start_seconds())
        self._is_serving = True
        with self._live.attached():
            original(**options)
        self._is_serving = False
        self._settled.set()
        self._grant_grace()

    def _grant_grace(self) -> None:
        """The time for which launchtest keeps the tests waiting does not count."""
        assert self._test_thread
        while self._test_thread.is_alive():
            since = time.monotonic()
            self._test_thread.join(_SECONDS_OF_GRACE)
            if self._line.answered_at < since:
                return

    def _start_seconds(self) -> float | None:
        return self._ready_seconds + _SECONDS_TO_SETTLE if 'timeout' in self._request else None

    def _await_starts(self) -> None:
        """A start takes longer through launchtest, so a test must not find fewer processes for that."""
        assert self._live
        self._live.when_quiet(self._settled.set)
        self._settled.wait(_SECONDS_TO_SETTLE)

    def _note_thread(self, thread: threading.Thread) -> None:
        self._test_thread = thread

    def _note_exit_code(self, pid: int) -> None:
        is_handler = self._is_serving and threading.current_thread() is threading.main_thread()
        if not is_handler and pid not in self._noticed:
            self._noticed.add(pid)
            self._line.send('tests-noticed', pid=pid)

    def _skip_all(self, reason: str) -> None:
        for index in sorted(self._selected):
            self._line.report(self._launch.cases[index].owner, excused('skipped', reason or 'skipped'))

    def _describe_death(self) -> Message:
        assert self._test_thread
        if self._phase:
            return {'died': {'frames': failure_at(internals.stack_of(self._phase.watch.thread), '')['frames']}}
        # Its thread ends only when it has waited in vain.
        timed_out = not self._test_thread.is_alive()
        return {'died': {'readySeconds': self._ready_seconds} if timed_out else {}}
