"""Runs the launchtest that this plugin is a part of."""

from __future__ import annotations

import ctypes
import os
from pathlib import Path
import shutil
import signal
import subprocess

INSTALLATION = Path(__file__).resolve().parents[3]
PR_SET_PDEATHSIG = 1


class CannotRun(Exception):
    """launchtest gave no answer. The message says why."""


def _find_node() -> str:
    # What colcon has installed comes with the Node.js that its build chose.
    found = shutil.which('node', path=INSTALLATION / 'runtime/bin') or shutil.which('node') or shutil.which('nodejs')
    if not found:
        raise CannotRun('launchtest needs Node.js, and there is no node on PATH.')
    return found


def _environment() -> dict[str, str]:
    # A pytest that the test launches must not take this one's options, such as the path of its report.
    outer = ('PYTEST_ADDOPTS', 'PYTEST_CURRENT_TEST')
    return {name: value for name, value in os.environ.items() if name not in outer}


def launchtest(words: list[str], *, live: bool = False) -> subprocess.CompletedProcess[str]:
    """Run the command to its end. With `live`, its stdout is pytest's own."""
    prctl = ctypes.CDLL(None).prctl
    process = subprocess.Popen(
        [_find_node(), str(INSTALLATION / 'bin/launchtest.js'), *words],
        stdin=subprocess.DEVNULL,
        stdout=None if live else subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding='utf-8',
        errors='replace',
        env=_environment(),
        # A second signal would cut the teardown short, so Ctrl-C reaches launchtest only from here.
        start_new_session=True,
        # It also stops its launch if pytest is killed.
        preexec_fn=lambda: prctl(PR_SET_PDEATHSIG, int(signal.SIGTERM)),
    )
    try:
        stdout, stderr = process.communicate()
    except BaseException:
        process.send_signal(signal.SIGINT)
        process.communicate()
        raise
    return subprocess.CompletedProcess(process.args, process.returncode, stdout or '', stderr)
