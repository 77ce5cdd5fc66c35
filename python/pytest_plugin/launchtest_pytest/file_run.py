"""Lists the tests of one file, and runs them. They share launches, so they run together."""

from __future__ import annotations

from dataclasses import dataclass
import json
from pathlib import Path
import shlex
import tempfile
from typing import Any, NamedTuple

from .command import CannotRun, launchtest

NO_TESTS = 5


class CaseId(NamedTuple):
    suite: str
    name: str


@dataclass(frozen=True)
class Listed:
    case: CaseId
    tags: list[str]
    line: int


@dataclass(frozen=True)
class Result:
    status: str
    #: The reason for a skip, or the first failure's message.
    message: str = ''
    #: Every failure, with its code and the output of its processes.
    details: str = ''
    output: str = ''
    duration: float = 0
    line: int = 1

    @property
    def failed(self) -> bool:
        return self.status in ('failed', 'error')


@dataclass(frozen=True)
class Outcome:
    results: dict[CaseId, Result]
    warnings: list[str]


def _users_words(config: Any) -> list[str]:
    words = list(config.getini('launchtest_args'))
    for text in config.getoption('launchtest_args'):
        try:
            words += shlex.split(text)
        except ValueError as error:
            raise CannotRun(f'--launchtest-args cannot be split ({error}): {text}') from None
    return words


def list_tests(path: Path, config: Any) -> list[Listed]:
    done = launchtest([str(path), '--list', '--json', *_users_words(config)])
    if done.returncode not in (0, NO_TESTS):
        raise CannotRun(done.stderr.strip() or f'launchtest --list ended with {done.returncode}.')
    try:
        tests = json.loads(done.stdout)['files'][0]['tests']
    except (ValueError, IndexError):
        raise CannotRun(f'launchtest did not list the file. It printed:\n{done.stdout}{done.stderr}') from None
    return [Listed(CaseId(test['suite'], test['name']), test.get('tags', []), test.get('line', 1)) for test in tests]


def _selector(path: Path, case: CaseId) -> str:
    # A word with := is a launch argument, and no word can hold a NUL.
    is_nameable = ':=' not in case.name and '\0' not in case.name
    return f'{path}::{case.suite}::{case.name}' if is_nameable else f'{path}::{case.suite}'


def _flags_from_pytest(config: Any) -> list[str]:
    """Give launchtest's flags for what pytest, and colcon through it, has been asked to do."""
    flags = []
    reruns = config.getoption('reruns', None)
    if reruns:
        flags.append(f'--retries={reruns}')
    count = config.getoption('count', 1)
    if count > 1:
        flags.append(f'--repeat={count}')
    report = config.getoption('xmlpath', None)
    if report:
        flags.append(f'--log-dir={Path(report).expanduser().parent / "launch_test"}')
    return flags


def _read_outcome(text: str) -> Outcome:
    saved = json.loads(text)
    results: dict[CaseId, Result] = {}
    for fields in saved['results']:
        case = CaseId(fields.pop('suite'), fields.pop('name'))
        # Of a test that was repeated, the first failure counts.
        if case not in results or not results[case].failed:
            results[case] = Result(**fields)
    return Outcome(results, saved['warnings'])


def run_tests(path: Path, only: list[CaseId] | None, config: Any) -> Outcome:
    selectors = [str(path)] if only is None else [_selector(path, case) for case in only]
    with tempfile.TemporaryDirectory(prefix='launchtest-pytest-') as folder:
        saved = Path(folder, 'results.json')
        words = [*selectors, *_flags_from_pytest(config), *_users_words(config), f'--pytest-results={saved}']
        done = launchtest(words, live=config.getoption('capture', None) == 'no')
        if not saved.exists():
            raise CannotRun(f'launchtest ended with {done.returncode}, and gave no result.\n{done.stdout}{done.stderr}')
        return _read_outcome(saved.read_text(encoding='utf-8'))
