"""Sorts what `launch` would show on the screen into launchtest's log, warnings and errors."""

from __future__ import annotations

import logging
import os
import sys
from typing import Callable

import launch.logging

from .channel import Channel
from .places import current_place, is_of_ros

# What `launch_ros` only logs, though the system is then not the one that was asked for.
_FATAL = ('Failed to load node', 'Failed to make transition', 'Parameter file path is not a file')
# launchtest has its own words for what happens to a process, and for a shutdown.
_SAID_BY_LAUNCHTEST = (
    'Abandoning wait',
    'exception occurred while executing process',
    'process has died',
    'process[',
    'user interrupted with ctrl-c',
)
_LOGGED_COMMAND = 'process details:'


def shows_output(process_name: str) -> bool:
    """Tell whether `launch` would show a process's stdout on the screen."""
    screen = launch.logging.launch_config.get_screen_handler()
    return screen in logging.getLogger(f'{process_name}-stdout').handlers


def files_output(process_name: str) -> bool:
    """Tell whether a process's output is to go anywhere but the screen and the common log, as with `own_log`."""
    config = launch.logging.launch_config
    usual = (config.get_screen_handler(), config.get_log_file_handler())
    loggers = [logging.getLogger(f'{process_name}-{stream}') for stream in ('stdout', 'stderr')]
    return any(handler not in usual for logger in loggers for handler in logger.handlers)


class LogRelay:
    """Takes the place of the screen."""

    def __init__(self, channel: Channel, log_dir: str, on_exception: Callable[[BaseException], None]) -> None:
        self._channel = channel
        self._on_exception = on_exception
        os.makedirs(log_dir, exist_ok=True)
        launch.logging.launch_config.log_dir = log_dir
        self._screen = launch.logging.launch_config.get_screen_handler()
        self._screen.addFilter(self._divert)

    def _divert(self, record: logging.LogRecord) -> bool:
        try:
            text = logging.Formatter().format(record)
        except Exception:
            self._screen.handleError(record)
            return False
        if record.name == 'launch.user':
            self._log(record, text)
        elif is_of_ros(record.pathname):
            self._from_launch(record, text)
        elif record.levelno >= logging.WARNING:
            self._channel.send('warning', text=text)
        else:
            self._log(record, text)
        return False

    def _log(self, record: logging.LogRecord, text: str) -> None:
        self._channel.send('log', text=text if record.levelno == logging.INFO else f'{record.levelname}: {text}')

    def _from_launch(self, record: logging.LogRecord, text: str) -> None:
        # The service tells of an exception in no other way than by logging it while it handles it.
        error = record.msg if isinstance(record.msg, BaseException) else sys.exc_info()[1]
        if record.name == 'launch' and record.levelno >= logging.ERROR and error is not None:
            self._on_exception(error)
        elif record.levelno < logging.WARNING:
            if text.startswith(_LOGGED_COMMAND):
                self._log(record, f'{record.name}: {text}')
        elif text.startswith(_FATAL):
            self._channel.send('error', text=text, location=current_place())
        elif not text.startswith(_SAID_BY_LAUNCHTEST) and not record.name.endswith('declare_launch_argument'):
            self._channel.send('warning', text=text)
