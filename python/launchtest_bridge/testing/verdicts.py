"""Takes unittest's news of each test, and reports the test once it has ended."""

from __future__ import annotations

from collections import defaultdict
import re
from typing import Any
import unittest

from .line import Line
from .listing import Case
from .outcomes import blocked_by, excused, failed, failure_of, PASSED
from .watch import current_watch, Step
from ..channel import Message

# How unittest names a fixture that fails or skips: `setUpClass (module.Class)`.
_FIXTURE = re.compile(r'(\w+) \((.*)\)')
_PASSED_UNEXPECTEDLY = 'The test passed, but is marked expectedFailure. Remove the mark if the fault is fixed.'


def _holders_of(case: Case) -> tuple[str, str]:
    kind = type(case.test)
    return f'{kind.__module__}.{kind.__qualname__}', kind.__module__


def _holds(entries: list[Any], entry: Any) -> bool:
    return any(each is entry for each in entries)


class Verdicts(unittest.TestResult):
    """The verdicts come from unittest's own lists, since `retry_on_failure` takes entries out of them again."""

    def __init__(self, line: Line, cases: list[Case]) -> None:
        super().__init__()
        # The cases that have neither started nor been passed over.
        self.pending = list(cases)
        # The case that started last.
        self.latest: Case | None = None
        self._line = line
        self._cases = {id(case.test): case for case in cases}
        # For each test, its entries in the lists, and what to report for each.
        self._faults: dict[int, list[tuple[Any, Message]]] = defaultdict(list)
        self._other_outcomes: dict[int, Message] = {}
        # Why the tests of a class or a module do not run.
        self._excuses: dict[str, Message] = {}

    def startTest(self, test: unittest.TestCase) -> None:
        case = self._cases[id(test)]
        self._arrive_at(case)
        current_watch().begin(Step('The test', case.owner))
        super().startTest(test)

    def stopTest(self, test: unittest.TestCase) -> None:
        case = self._cases[id(test)]
        watch = current_watch()
        watch.pause()
        super().stopTest(test)
        # Python 3.12.1 does not start a test that it skips.
        self._arrive_at(case)
        outcome = self._outcome_of(test)
        if outcome:
            self._line.report(case.owner, outcome)
        if self._line.halted:
            self.stop()
        if outcome:
            watch.begin(Step('tearDownClass', case.fixture('tearDownClass')))

    def addSuccess(self, test: unittest.TestCase) -> None:
        self._other_outcomes[id(test)] = PASSED

    def addError(self, test: unittest.TestCase, err: Any) -> None:
        failure = failure_of(err[1])
        super().addError(test, err)
        if id(test) in self._cases:
            self._faults[id(test)].append((self.errors[-1], failure))
        else:
            self._end_fixture(test, failed('error', failure))

    def addFailure(self, test: unittest.TestCase, err: Any) -> None:
        failure = failure_of(err[1])
        super().addFailure(test, err)
        self._faults[id(test)].append((self.failures[-1], failure))

    def addSubTest(self, test: unittest.TestCase, subtest: unittest.TestCase, err: Any) -> None:
        if err is None:
            return
        failure = failure_of(err[1], f'In the subtest {subtest.id().removeprefix(test.id()).strip()}:')
        super().addSubTest(test, subtest, err)
        entries = self.failures if issubclass(err[0], test.failureException) else self.errors
        self._faults[id(test)].append((entries[-1], failure))

    def addSkip(self, test: unittest.TestCase, reason: str) -> None:
        super().addSkip(test, reason)
        outcome = excused('skipped', str(reason) or 'skipped')
        if id(test) in self._cases:
            self._other_outcomes[id(test)] = outcome
        elif isinstance(test, unittest.TestCase):
            # A subtest that is skipped does not make its test a skipped one.
            self._other_outcomes.setdefault(id(getattr(test, 'test_case', None)), PASSED)
        else:
            self._end_fixture(test, outcome)

    def addExpectedFailure(self, test: unittest.TestCase, err: Any) -> None:
        headline = failure_of(err[1])['message'].splitlines()[0]
        self._other_outcomes[id(test)] = excused('xfailed', f'expected failure: {headline}')

    def addUnexpectedSuccess(self, test: unittest.TestCase) -> None:
        self._other_outcomes[id(test)] = failed('failed', {'message': _PASSED_UNEXPECTEDLY})

    def pass_over(self, cases: list[Case], outcome: Message | None = None) -> None:
        """Report cases that will not start, with this outcome or the one that their fixture has left."""
        for case in cases:
            self.pending.remove(case)
            excuses = [self._excuses[holder] for holder in _holders_of(case) if holder in self._excuses]
            reported = outcome or next(iter(excuses), None)
            if reported:
                self._line.report(case.owner, reported)

    def _arrive_at(self, case: Case) -> None:
        if case in self.pending:
            self.pass_over(self.pending[:self.pending.index(case)])
            self.pending.remove(case)
            self.latest = case

    def _outcome_of(self, test: unittest.TestCase) -> Message | None:
        """Give nothing for a test that KeyboardInterrupt is ending."""
        faults = self._faults.pop(id(test), [])
        standing = [(entry, failure) for entry, failure in faults if _holds(self.errors + self.failures, entry)]
        if not standing:
            return self._other_outcomes.get(id(test), PASSED if faults else None)
        is_failure = any(_holds(self.failures, entry) for entry, _ in standing)
        return failed('failed' if is_failure else 'error', *(failure for _, failure in standing))

    def _end_fixture(self, placeholder: Any, outcome: Message) -> None:
        found = _FIXTURE.fullmatch(placeholder.id())
        name, holder = found.groups() if found else (placeholder.id(), '')
        is_skip = outcome['status'] == 'skipped'
        if name.startswith('setUp'):
            self._excuses.setdefault(holder, outcome if is_skip else blocked_by(name))
        if not is_skip:
            suites = [case.suite for case in self._cases.values() if holder == _holders_of(case)[0]]
            watch = current_watch()
            watch.pause()
            self._line.report({'fixture': name, 'suite': next(iter(suites), holder)}, outcome)
            watch.begin(watch.step)
