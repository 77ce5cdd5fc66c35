"""Imports `launch` once, and forks for each include. No launch file's code ever runs in the warm process itself."""

from __future__ import annotations

import os
from os import _exit
import select
import signal
import sys

from . import sharing
from .channel import Channel, Message
from .interpreter import keep_temporary_files_in


class WarmProcess:
    """Answers each `fork` with `forked` and later `ended`, or else with `refused`."""

    def __init__(self, channel: Channel) -> None:
        self._channel = channel
        self._forks: set[int] = set()
        self._is_fit = False
        self._woken, self._wake = os.pipe2(os.O_NONBLOCK | os.O_CLOEXEC)
        self._handler = signal.signal(signal.SIGCHLD, lambda *_: None)
        signal.set_wakeup_fd(self._wake, warn_on_full_buffer=False)

    def serve(self, warm_up: Message) -> None:
        """Return only in a fork, whose standard streams are then those of its include."""
        self._warm_up(warm_up)
        # Python's own way to exit would take apart all that has been imported.
        self._on_interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
        while True:
            request = self._channel.poll()
            if request is not None:
                if self._answer(request):
                    return
            elif self._channel.closed:
                # The `atexit` functions are the forks' to run.
                _exit(0)
            else:
                self._wait()

    def _warm_up(self, request: Message) -> None:
        # Behind a wrapper, as in a container, the ids and descriptors that launchtest names may mean other things.
        if os.getppid() != request['parent']:
            return
        # `launch_ros` takes its functions from `tempfile` as it is imported.
        keep_temporary_files_in(request['scratchDir'])
        # A fork would lack a thread that `sitecustomize` has started, for a debugger for instance.
        self._is_fit = sharing.share_launch() and len(os.listdir('/proc/self/task')) == 1

    def _wait(self) -> None:
        readable, _, _ = select.select([self._channel, self._woken], [], [])
        if self._woken in readable:
            os.read(self._woken, 4096)
            self._report_endings()

    def _report_endings(self) -> None:
        for pid in list(self._forks):
            ended, status = os.waitpid(pid, os.WNOHANG)
            if ended:
                self._forks.remove(pid)
                code = -os.WTERMSIG(status) if os.WIFSIGNALED(status) else os.WEXITSTATUS(status)
                self._channel.send('ended', pid=pid, returncode=code)

    def _answer(self, request: Message) -> bool:
        """Tell whether this is the fork."""
        if self._is_fit and request['sharesRos']:
            self._is_fit = sharing.share_launch_ros()
        streams: list[int] = []
        pid = self._fork(request['streams'], streams) if self._is_fit else None
        if pid is None:
            self._channel.send('refused')
        elif pid == 0:
            self._become_include(streams, request)
        else:
            self._forks.add(pid)
            self._channel.send('forked', pid=pid)
        for stream in streams:
            os.close(stream)
        return pid == 0

    @staticmethod
    def _fork(paths: list[str], streams: list[int]) -> int | None:
        """Open the paths, and add them to `streams` for the caller to close."""
        try:
            streams.extend(map(os.open, paths, (os.O_RDONLY, os.O_WRONLY, os.O_WRONLY)))
            sys.stdout.flush()
            sys.stderr.flush()
            return os.fork()
        except OSError:
            return None

    def _become_include(self, streams: list[int], request: Message) -> None:
        """Undo all that would tell this process from one that launchtest has just started."""
        os.setsid()
        signal.set_wakeup_fd(-1)
        signal.signal(signal.SIGCHLD, self._handler)
        signal.signal(signal.SIGINT, self._on_interrupt)
        os.close(self._woken)
        os.close(self._wake)
        self._channel.close()
        for number, stream in enumerate(streams):
            os.dup2(stream, number)
        os.chdir(request['cwd'])
        os.environ.update(request['marks'])
        sharing.renew()
