"""A test file, its suites and its tests, as the nodes of pytest's tree."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Iterator
import warnings

import pytest

from .command import CannotRun
from .file_run import CaseId, list_tests, Listed, Outcome, Result, run_tests

#: Stands for a file that lists no test, though a gtest in its launch may have some. The errors of a run, such as that
#: no test was found, come under this name.
WHOLE_RUN = CaseId('run', 'run')

#: As a marker, a tag of this name would change how pytest or a common plugin runs the test.
ACTIVE_MARKERS = {
    'skip', 'skipif', 'xfail', 'parametrize', 'usefixtures', 'filterwarnings', 'timeout', 'flaky', 'repeat',
}


class LaunchtestWarning(UserWarning):
    """What launchtest lists under its warnings."""


class SharedRun:
    """The one run of a file, which starts when pytest asks for the first of its results."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.listed: list[Listed] = []
        self.selected: list[CaseId] = []
        self.outcome: Outcome | None = None
        self._problem = ''

    def result_of(self, item: Case) -> Result:
        if self.outcome is None and not self._problem:
            self._start(item.session)
        if self.outcome is None:
            return Result('error', self._problem, self._problem)
        if item.case in self.outcome.results:
            return self.outcome.results[item.case]
        if item.case == WHOLE_RUN:
            return Result('passed')
        problem = 'launchtest gave no result for this test. Does its name change from one run to the next?'
        return Result('error', problem, problem)

    def unlisted(self) -> dict[CaseId, Result]:
        """Give what has no item: a launch or a hook that failed, the cases of a gtest, or a dependency that failed."""
        listed = {test.case for test in self.listed}
        results = self.outcome.results if self.outcome else {}
        return {
            case: result for case, result in results.items()
            if case not in self.selected and (result.failed or case not in listed)
        }

    def _start(self, session: Any) -> None:
        own = [item for item in session.items if isinstance(item, Case) and item.run is self]
        self.selected = [item.case for item in own if not item.get_closest_marker('skip')]
        is_whole = all(test.case in self.selected for test in self.listed)
        # What ends this step, such as a timeout of pytest's, must not be met again by each of the other tests.
        self._problem = 'The run of this file was cut off.'
        try:
            self.outcome = run_tests(self.path, None if is_whole else self.selected, session.config)
        except CannotRun as error:
            self._problem = str(error)
            return
        # The progress would otherwise pass 100%.
        session.testscollected += len(self.unlisted())
        for message in self.outcome.warnings:
            warnings.warn_explicit(message, LaunchtestWarning, str(self.path), 0)


class Case(pytest.Item):
    def __init__(self, *, run: SharedRun, test: Listed, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.run = run
        self.case = test.case
        self.line = test.line
        self.result: Result | None = None
        self.add_marker('launchtest')
        self.extra_keyword_matches.update(test.tags)
        for tag in test.tags:
            self._mark(tag)
        # launchtest does the retries, since they need a fresh launch.
        if self.config.getoption('reruns', None):
            self.add_marker(pytest.mark.flaky(reruns=0))

    def _mark(self, tag: str) -> None:
        if not tag.isidentifier() or tag.startswith('_') or tag in ACTIVE_MARKERS:
            return
        self.config.addinivalue_line('markers', f'{tag}: a tag in a *.test.ts file')
        self.add_marker(tag)

    def runtest(self) -> None:
        self.result = self.run.result_of(self)
        if self.result.failed:
            pytest.fail(self.result.details, pytrace=False)
        if self.result.status == 'xfailed':
            pytest.xfail(self.result.message)
        if self.result.status in ('skipped', 'not-run'):
            pytest.skip(self.result.message)
        if self.result.status == 'flaky':
            self.user_properties.append(('flaky', 'true'))
            text = f'It passed only on a retry. Before that: {self.result.message}'
            warnings.warn_explicit(text, LaunchtestWarning, str(self.run.path), self.line)

    def reportinfo(self) -> tuple[str, int, str]:
        return str(self.run.path), self.line - 1, f'{self.case.suite} › {self.case.name}'


class Suite(pytest.Collector):
    def __init__(self, *, run: SharedRun, tests: list[Listed], **arguments: Any) -> None:
        super().__init__(**arguments)
        self._run = run
        self._tests = tests

    def collect(self) -> Iterator[Case]:
        for test in self._tests:
            yield Case.from_parent(self, name=test.case.name, run=self._run, test=test)


class File(pytest.File):
    run: SharedRun

    def collect(self) -> Iterator[Suite]:
        run = self.run
        try:
            run.listed = run.listed or list_tests(run.path, self.config)
        except CannotRun as error:
            raise self.CollectError(str(error)) from None
        suites: dict[str, list[Listed]] = {}
        for test in run.listed or [Listed(WHOLE_RUN, [], 1)]:
            suites.setdefault(test.case.suite, []).append(test)
        for name, tests in suites.items():
            yield Suite.from_parent(self, name=name, run=run, tests=tests)
