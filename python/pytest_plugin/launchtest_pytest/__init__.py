"""
A pytest plugin that collects *.test.ts files, and has launchtest run them.

Every pytest of a sourced workspace loads this file. So the rest is imported only once there is such a file.
"""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import pytest


def pytest_addoption(parser: Any) -> None:
    text = 'launch arguments and flags for launchtest, split as a shell would'
    parser.getgroup('launchtest').addoption(
        '--launchtest-args', action='append', default=[], metavar='WORDS', help=text)
    parser.addini('launchtest_args', text, type='args')


def pytest_configure(config: Any) -> None:
    config.addinivalue_line('markers', 'launchtest: a test of a *.test.ts file')


def _collect(path: Path, parent: Any) -> Any:
    if not path.name.endswith('.test.ts') or path.name.startswith('.'):
        return None
    # A pytest that a launch has started would come upon the file of that launch, and start it again.
    if 'LAUNCHTEST_MARKS' in os.environ:
        return None
    from .reports import collect_file
    return collect_file(path, parent)


def _ignore(path: Path) -> bool | None:
    """Keep a search of the workspace out of launchtest's own examples and fixtures."""
    is_launchtest = os.path.exists(os.path.join(path, 'cmake/launchtestConfig.cmake'))
    # False would overrule the other plugins.
    return is_launchtest or None


# pytest passes a hook's arguments by name, and 7 renamed these.
if pytest.__version__.startswith('6.'):
    def pytest_collect_file(path: Any, parent: Any) -> Any:
        return _collect(Path(path), parent)

    def pytest_ignore_collect(path: Any) -> bool | None:
        return _ignore(Path(path))
else:
    def pytest_collect_file(file_path: Path, parent: Any) -> Any:  # type: ignore[misc]
        return _collect(file_path, parent)

    def pytest_ignore_collect(collection_path: Path) -> bool | None:  # type: ignore[misc]
        return _ignore(collection_path)
