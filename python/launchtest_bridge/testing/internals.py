"""All that is used of `launch_testing`, unittest and Python beyond their public API. No other module may."""

from __future__ import annotations

import sys
import threading
import traceback
from typing import Any, Callable
import unittest

from launch_testing import test_runner

from ..internals import require
from ..wrapping import wrap


class _Unittest:
    """The unittest module as the runner of `launch_testing` sees it. The tests themselves see the real one."""

    def __init__(self, runner: Any) -> None:
        self.TextTestRunner = lambda **_options: runner

    def __getattr__(self, name: str) -> Any:
        return getattr(unittest, name)


def _get(owner: Any, name: str) -> Any:
    return require(owner, name, 'launch_testing')


def take_over_runner(
    create_service: Callable[..., Any], suite_runner: Any, on_thread: Callable[[threading.Thread], None],
) -> None:
    """Have `launch_testing` use another service and another unittest runner, and tell of its thread for the tests."""
    def run(original: Callable[..., Any], worker: Any) -> Any:
        on_thread(_get(worker, '_test_tr'))
        return original(worker)

    worker_class = _get(test_runner, '_RunnerWorker')
    _get(test_runner, 'LaunchService')
    _get(test_runner, 'unittest')
    wrap(test_runner, 'LaunchService', create_service)
    wrap(worker_class, 'run', run)
    test_runner.unittest = _Unittest(suite_runner)
    # The report says all that these would print, and the summary trips over output that is not ASCII.
    test_runner.print = lambda *_: None
    worker_class._print_process_output_summary = lambda *_: None


def description_function(run: Any) -> Any:
    return _get(run, '_test_description_function')


def method_name(case: unittest.TestCase) -> str:
    """Give the name with the parameters that `launch_testing` adds to it."""
    return case._testMethodName


def stack_of(thread: threading.Thread | None) -> list[traceback.FrameSummary]:
    frame = sys._current_frames().get(thread.ident or 0) if thread else None
    return list(traceback.extract_stack(frame)) if frame else []


def resume(result: Any, current_class: type | None) -> None:
    """Let another suite go on with a result whose suite broke off. `current_class` has yet to be torn down."""
    result._testRunEntered = False
    result._previousTestClass = current_class
