"""Gives pytest's reports the place, the time and the message that launchtest has for each result."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Generator

from _pytest._code.code import ExceptionChainRepr, ReprEntryNative, ReprFileLocation, ReprTracebackNative
from _pytest.reports import TestReport
import pytest

from .file_run import CaseId, Result
from .nodes import Case, File, SharedRun


def _describe(report: Any, result: Result, path: Path) -> None:
    report.duration = result.duration
    if result.output:
        report.sections.append(('Captured stdout call', result.output))
    if result.failed:
        # Only of this form do the summary and the JUnit report take the message.
        place = ReprFileLocation(str(path), result.line, result.message)
        text = ReprTracebackNative([])
        text.reprentries = [ReprEntryNative([f'{result.details}\n'])]
        report.longrepr = ExceptionChainRepr([(text, place, None)])
    elif report.skipped and not hasattr(report, 'wasxfail'):
        report.longrepr = (str(path), result.line, f'Skipped: {result.message}')


def _outcome_of(result: Result) -> Any:
    if result.failed:
        return 'failed'
    return 'passed' if result.status in ('passed', 'flaky') else 'skipped'


def _report_unlisted(beside: Case, case: CaseId, result: Result) -> None:
    file_id = beside.nodeid.split('::')[0]
    # A worker of pytest-xdist may report only on the item that it was given.
    is_worker = hasattr(beside.config, 'workerinput')
    node_id = beside.nodeid if is_worker else f'{file_id}::{case.suite}::{case.name}'
    location = (beside.location[0], result.line - 1, f'{case.suite} › {case.name}')
    call = TestReport(node_id, location, {}, _outcome_of(result), None, 'call')
    _describe(call, result, beside.run.path)
    beside.ihook.pytest_runtest_logstart(nodeid=node_id, location=location)
    beside.ihook.pytest_runtest_logreport(report=TestReport(node_id, location, {}, 'passed', None, 'setup'))
    beside.ihook.pytest_runtest_logreport(report=call)
    beside.ihook.pytest_runtest_logreport(report=TestReport(node_id, location, {}, 'passed', None, 'teardown'))
    beside.ihook.pytest_runtest_logfinish(nodeid=node_id, location=location)


class Reports:
    """These hooks see every test, so they are registered only with the first *.test.ts."""

    def __init__(self) -> None:
        # pytest collects a file once for each argument that names it.
        self.runs: dict[Path, SharedRun] = {}
        self._finished: set[Path] = set()

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_makereport(self, item: Any, call: Any) -> Generator[None, Any, None]:
        made = yield
        if isinstance(item, Case) and item.result and call.when == 'call':
            _describe(made.get_result(), item.result, item.run.path)

    @pytest.hookimpl(hookwrapper=True, tryfirst=True)
    def pytest_runtest_protocol(self, item: Any, nextitem: Any) -> Generator[None, Any, None]:
        yield
        if not isinstance(item, Case) or item.run.outcome is None or item.run.path in self._finished:
            return
        is_stopping = item.session.shouldfail or item.session.shouldstop
        has_more = isinstance(nextitem, Case) and nextitem.run is item.run
        if has_more and not is_stopping:
            return
        self._finished.add(item.run.path)
        for case, result in item.run.unlisted().items():
            _report_unlisted(item, case, result)


def collect_file(path: Path, parent: Any) -> File:
    plugins = parent.config.pluginmanager
    if not plugins.has_plugin('launchtest-reports'):
        plugins.register(Reports(), 'launchtest-reports')
    # pytest 6 has a type of its own for paths.
    place = {'path': path} if hasattr(parent, 'path') else {'fspath': type(parent.fspath)(path)}
    file: File = File.from_parent(parent, **place)
    file.run = plugins.get_plugin('launchtest-reports').runs.setdefault(path, SharedRun(path))
    return file
