"""Passes on what a launch file changes in its own process, which a real child of Python would inherit."""

from __future__ import annotations

import os
import resource
import signal

_LIMITS = (
    'as', 'core', 'cpu', 'data', 'fsize', 'memlock', 'msgqueue', 'nice', 'nofile', 'nproc', 'rss', 'rtprio', 'rttime',
    'sigpending', 'stack',
)


def _umask() -> int:
    mask = os.umask(0o077)
    os.umask(mask)
    return mask


def _limit(name: str) -> str:
    soft_and_hard = resource.getrlimit(getattr(resource, f'RLIMIT_{name.upper()}'))
    return ':'.join('unlimited' if each == resource.RLIM_INFINITY else str(each) for each in soft_and_hard)


class Inheritance:
    """The settings of this process at one moment."""

    def __init__(self) -> None:
        self.umask = _umask()
        self.niceness = os.nice(0)
        self.cores = os.sched_getaffinity(0)
        self.limits = {name: _limit(name) for name in _LIMITS}
        self.ignored = {int(each) for each in signal.valid_signals() if signal.getsignal(each) == signal.SIG_IGN}

    def prefix_since(self, start: Inheritance) -> list[str]:
        """Give the words that make the same changes for a command, and then become that command."""
        words = []
        limits = [f'--{name}={value}' for name, value in self.limits.items() if value != start.limits[name]]
        if limits:
            words += ['/usr/bin/prlimit', *limits, '--']
        if self.niceness != start.niceness:
            words += ['/usr/bin/nice', '-n', str(self.niceness - start.niceness)]
        if self.cores != start.cores:
            words += ['/usr/bin/taskset', '-c', ','.join(map(str, sorted(self.cores)))]
        steps = [f'trap "" {number}' for number in sorted(self.ignored - start.ignored)]
        if self.umask != start.umask:
            steps.append(f'umask {self.umask:03o}')
        if steps:
            words += ['/bin/sh', '-c', '; '.join([*steps, 'exec "$@"']), 'sh']
        return words
