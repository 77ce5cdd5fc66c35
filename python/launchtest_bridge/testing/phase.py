"""Runs the active or the post-shutdown tests of a launch, and goes on past those that overrun."""

from __future__ import annotations

from contextlib import suppress
import traceback
from typing import Any, Callable
import unittest

from . import internals
from .line import Line
from .listing import Case
from .outcomes import blocked_by, failed, failure_of
from .verdicts import Verdicts
from .watch import current_watch, Overrun, Step, Watch
from ..wrapping import wrap


def _fixture_step(case: Case, name: str) -> Step:
    return Step(name, case.fixture(name))


class Phase:
    """unittest's own suite runs the tests, so that fixtures, skips and clean-ups are as they always are."""

    def __init__(self, line: Line, cases: list[Case], timeout: float | None) -> None:
        # That of the code which is running.
        self.watch = Watch(line, timeout)
        self._line = line
        self._cases = cases
        self._timeout = timeout
        self._verdicts = Verdicts(line, cases)

    def run(self) -> None:
        if not self._cases or self._line.halted:
            return
        for case in {case.suite: case for case in self._cases}.values():
            self._time_class_set_up(case)
        step: Step | None = _fixture_step(self._cases[0], 'setUpClass')
        while step and not self._attempt(step, self._run_pending):
            step = self._recover()
        self._verdicts.pass_over(list(self._verdicts.pending))

    def _time_class_set_up(self, case: Case) -> None:
        def set_up(original: Callable[[], Any]) -> Any:
            current_watch().begin(_fixture_step(case, 'setUpClass'))
            return original()

        wrap(type(case.test), 'setUpClass', set_up)

    def _run_pending(self) -> None:
        pending = [] if self._line.halted else self._verdicts.pending
        unittest.TestSuite(case.test for case in pending).run(self._verdicts)

    def _attempt(self, step: Step, work: Callable[[], None]) -> bool:
        """Tell whether `work` got to its end. If not, the step in which it broke off has been reported."""
        self.watch = Watch(self._line, self._timeout)
        try:
            self.watch.run(step, work)
            return True
        except Overrun:
            return False
        except BaseException as error:
            # unittest lets KeyboardInterrupt out of a test, and SystemExit out of a fixture.
            self._line.report(self.watch.step.owner, failed('error', failure_of(error)))
            return False

    def _recover(self) -> Step | None:
        """Get past the step that broke off. Give the step with which the rest begins, if there is a rest."""
        verdicts = self._verdicts
        owner = self.watch.step.owner
        if 'case' in owner and verdicts.latest:
            self._tear_down(verdicts.latest)
            internals.resume(verdicts, type(verdicts.latest.test))
            return _fixture_step(verdicts.latest, 'tearDownClass')
        if owner.get('fixture') == 'setUpClass':
            blocked = [case for case in verdicts.pending if case.suite == owner['suite']]
            verdicts.pass_over(blocked or list(verdicts.pending), blocked_by('setUpClass'))
        internals.resume(verdicts, None)
        return _fixture_step(verdicts.pending[0], 'setUpClass') if verdicts.pending else None

    def _tear_down(self, case: Case) -> None:
        """The next test may count on this. The test has failed already, so an exception is only printed."""
        def tear_down() -> None:
            try:
                if not {'setUp', 'tearDown'} & reached:
                    case.test.tearDown()
                case.test.doCleanups()
            except Exception:
                traceback.print_exc()

        reached = {frame.name for frame in self.watch.stack or []}
        with suppress(Overrun):
            Watch(self._line, self._timeout).run(Step('Its tearDown', case.owner), tear_down)
