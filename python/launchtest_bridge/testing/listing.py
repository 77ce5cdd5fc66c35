"""Loads a test file as `launch_test` does, and names its launches and cases."""

from __future__ import annotations

from dataclasses import dataclass
import importlib.util
import inspect
import os
import re
import sys
from typing import Any, Iterator
import unittest

from launch_testing.loader import LoadTestsFromPythonModule
from launch_testing.test_runner import LaunchTestRunner

from . import internals
from ..channel import Message
from ..failures import Refusal
from ..places import count_as_users, place

_ADDRESS = re.compile(r' at 0x[0-9a-f]+(?=>)')
_CONTROL_CHARACTER = re.compile(r'[\x00-\x1f\x7f]')


@dataclass(eq=False)
class Case:
    """One test of one launch."""

    # Its place among the tests of the launch.
    index: int
    suite: str
    name: str
    phase: str
    test: unittest.TestCase

    @property
    def owner(self) -> Message:
        return {'case': self.index}

    def fixture(self, name: str) -> Message:
        """Give the owner of the result of a fixture of its class."""
        return {'fixture': name, 'suite': self.suite}


@dataclass(eq=False)
class Launch:
    """One launch of the file: the only one, or that for one set of parameters."""

    label: str
    cases: list[Case]
    # The TestRun of `launch_testing`.
    run: Any

    def describe(self) -> Message:
        function = internals.description_function(self.run)
        cases = [_describe_case(case, _marks_of(function)) for case in self.cases]
        return {'label': self.label, 'cases': cases, **_location_of(function)}


def load_launches(path: str) -> list[Launch]:
    """Import a file, and refuse it where `launch_test` would."""
    count_as_users(path)
    # pytest finds modules beside the file, and add_launch_test those in the working directory.
    sys.path += [os.path.dirname(path), os.getcwd()]
    module = _import(path)
    if not hasattr(module, 'generate_test_description'):
        raise Refusal('The file has no generate_test_description, so it is no launch_testing test.', place(path, 1))
    runs = LoadTestsFromPythonModule(module)
    try:
        LaunchTestRunner(runs).validate()
    except Exception as error:
        where = _location_of(module.generate_test_description).get('location', place(path, 1))
        raise Refusal(f'{error}.', where) from None
    labels = _numbered([_label_of(run) for run in runs])
    return [Launch(label, _cases_of(run), run) for label, run in zip(labels, runs)]


def _import(path: str) -> Any:
    name = os.path.splitext(os.path.basename(path))[0]
    spec = importlib.util.spec_from_file_location(name, path)
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _label_of(run: Any) -> str:
    """Give the parameters as `launch_testing` shows them, but the same in each process, and on one line."""
    text = _ADDRESS.sub('', ', '.join(map(str, run.param_args.values())))
    return _CONTROL_CHARACTER.sub(lambda found: repr(found[0])[1:-1], text)


def _numbered(names: list[str]) -> list[str]:
    return [name if names.count(name) == 1 else f'{name} #{number}' for number, name in enumerate(names, 1)]


def _tests_in(suite: Any) -> Iterator[unittest.TestCase]:
    for item in suite:
        if isinstance(item, unittest.BaseTestSuite):
            yield from _tests_in(item)
        else:
            yield item


def _cases_of(run: Any) -> list[Case]:
    tests = [('active', test) for test in _tests_in(run.pre_shutdown_tests)]
    tests += [('post-shutdown', test) for test in _tests_in(run.post_shutdown_tests)]
    classes = list(dict.fromkeys(type(test) for _, test in tests))
    suites = dict(zip(classes, _numbered([each.__name__ for each in classes])))
    # The parameters as they follow each name.
    suffix = str(run)[len(run.name):]
    return [
        Case(index, suites[type(test)], internals.method_name(test).removesuffix(suffix), phase, test)
        for index, (phase, test) in enumerate(tests)
    ]


def _describe_case(case: Case, launch_marks: list[str]) -> Message:
    method = getattr(case.test, case.name, None)
    marks = [*launch_marks, *_marks_of(type(case.test)), *_marks_of(method)]
    tags = list(dict.fromkeys(marks))
    return {'suite': case.suite, 'name': case.name, 'phase': case.phase, 'tags': tags, **_location_of(method)}


def _marks_of(thing: Any) -> list[str]:
    marks = getattr(thing, 'pytestmark', [])
    return [mark.name for mark in (marks if isinstance(marks, list) else [marks])]


def _location_of(function: Any) -> Message:
    code = getattr(inspect.unwrap(function), '__code__', None)
    return {'location': place(code.co_filename, code.co_firstlineno)} if code else {}
