"""Loads the launch file, and runs it in the way that launchtest asks for."""

from __future__ import annotations

import asyncio
import logging
import os
import sys
import tempfile
from typing import Any, Callable

import launch
from launch import Action, LaunchContext, LaunchService
from launch.actions import OpaqueFunction
from launch.launch_description_sources import FrontendLaunchDescriptionSource, PythonLaunchDescriptionSource

from . import arguments, internals, scope
from .channel import Channel, Message
from .dry_run import DryRun
from .failures import describe_exception, require_descriptions
from .live_run import LiveRun
from .places import place_of, record_places
from .wrapping import wrap

# What `launch_ros` only logs, though the system is then not the one that was asked for.
_MISSING_FILE = 'Parameter file path is not a file'
_FAILED_CALLS = ('Failed to load node', 'Failed to make transition')


class Session:
    """One include of one launch file."""

    def __init__(self, channel: Channel, request: Message) -> None:
        self._channel = channel
        self._request = request
        self._original = request['originalEnvironment']
        self._read: set[str] = set()
        self._live: LiveRun | None = None
        self._visiting: Action | None = None

    def run(self) -> None:
        """Return when there is nothing more to do. An exception is reported, not raised."""
        try:
            self._prepare()
            service = self._create_service()
            if self._request['mode'] == 'run':
                self._live = LiveRun(self._channel, service, self._original, self._read)
                self._live.run([OpaqueFunction(function=self._load), OpaqueFunction(function=self._settle)])
            else:
                self._inspect(service.context)
        except BaseException as error:
            self._channel.send('error', **describe_exception(error))

    def _prepare(self) -> None:
        tempfile.tempdir = self._request['scratchDir']
        config = launch.logging.launch_config
        os.makedirs(self._request['logDir'], exist_ok=True)
        config.log_dir = self._request['logDir']
        config.get_screen_handler().emit = self._relay_log
        internals.check_fit()
        require_descriptions()
        record_places()
        arguments.report_declarations(self._channel)
        wrap(Action, 'visit', self._visit)

    def _create_service(self) -> LaunchService:
        scope.freeze(self._request['confinedVariables'])
        # The context remembers this environment for ResetEnvironment.
        scope.set_environment(self._original)
        service = LaunchService(noninteractive=True)
        scope.enter(self._request['scope'], service.context, self._read)
        return service

    def _inspect(self, context: LaunchContext) -> None:
        # Actions may make tasks, but this loop never runs them.
        internals.set_loop(context, asyncio.new_event_loop())
        [description] = self._load(context)
        if self._request['mode'] == 'print-launch':
            DryRun(self._channel, context, self._original).visit([description])
        else:
            arguments.list_arguments(self._channel, description)
        self._settle(context)

    def _visit(self, original: Callable[..., Any], action: Action, context: LaunchContext) -> Any:
        self._visiting = action
        return original(action, context)

    def _load(self, context: LaunchContext) -> list[Any]:
        file = self._request['file']
        context.extend_globals({
            'current_launch_file_path': file,
            'current_launch_file_directory': os.path.dirname(file),
        })
        is_python = self._request['format'] == 'python'
        source = PythonLaunchDescriptionSource if is_python else FrontendLaunchDescriptionSource
        return [source(self._request['path']).get_launch_description(context)]

    def _settle(self, context: LaunchContext) -> None:
        self._channel.send('settled', scope=scope.leave(context, self._original), read=sorted(self._read))

    def _relay_log(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        error = sys.exc_info()[1]
        if record.name == 'launch' and record.levelno >= logging.ERROR and error is not None:
            if not (self._live and self._live.is_abandoned_call(error)):
                self._channel.send('error', **describe_exception(error))
        elif record.name == 'launch.user':
            self._channel.send('log', text=text if record.levelno == logging.INFO else f'{record.levelname}: {text}')
        elif text.startswith(_MISSING_FILE):
            self._channel.send('error', text=text, location=place_of(self._visiting))
        elif text.startswith(_FAILED_CALLS):
            self._channel.send('error', text=text)
        elif record.levelno >= logging.WARNING and not self._is_said_by_launchtest(record):
            self._channel.send('warning', text=text)

    def _is_said_by_launchtest(self, record: logging.LogRecord) -> bool:
        """launchtest has its own words for a wrong argument, for what happens to a process, and for a shutdown."""
        processes = self._live.processes.all if self._live else []
        return (
            record.name.endswith('declare_launch_argument')
            or any(record.name == each.name for each in processes)
            or record.getMessage().startswith('Abandoning wait'))
