"""Loads the launch file, and runs it in the way that launchtest asks for."""

import asyncio
import logging
import os
import sys
import tempfile
from typing import Any, List, Optional, Set

import launch
from launch import Action, LaunchContext, LaunchService
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.launch_description_sources import FrontendLaunchDescriptionSource, PythonLaunchDescriptionSource

from . import describe, scope
from .channel import Channel, Message
from .dry_run import DryRun
from .failures import describe_exception, place_of, require_descriptions
from .live_run import LiveRun

# What `launch_ros` only logs, though the system is then not the one that was asked for.
_FATAL = ('Failed to load node', 'Parameter file path is not a file', 'Failed to make transition')


class Session:
    """One include of one launch file."""

    def __init__(self, channel: Channel, request: Message) -> None:
        self._channel = channel
        self._request = request
        self._original = request['originalEnvironment']
        self._read: Set[str] = set()
        self._live: Optional[LiveRun] = None
        self._visiting: Optional[Action] = None

    def run(self) -> None:
        """Return when there is nothing more to do. An exception is reported, not raised."""
        try:
            self._prepare()
            scope.freeze(self._request['confinedVariables'])
            # The context remembers this environment for ResetEnvironment.
            scope.set_environment(self._original)
            service = LaunchService(noninteractive=True)
            context = service.context
            scope.enter(self._request['scope'], context, self._read)
            if self._request['mode'] == 'run':
                self._live = LiveRun(self._channel, service, self._original, self._read)
                self._live.run([OpaqueFunction(function=self._load), OpaqueFunction(function=self._settle)])
                return
            # Actions may make tasks, but this loop never runs them.
            context._set_asyncio_loop(asyncio.new_event_loop())
            entities = self._load(context)
            if self._request['mode'] == 'print-launch':
                DryRun(self._channel, context, self._original).visit(entities)
            else:
                for action in entities[0].get_launch_arguments():
                    self._channel.send('argument', conditional=action._conditionally_included, **describe.argument(action))
            self._settle(context)
        except BaseException as error:
            self._channel.send('error', **describe_exception(error))

    def _prepare(self) -> None:
        tempfile.tempdir = self._request['scratchDir']
        config = launch.logging.launch_config
        os.makedirs(self._request['logDir'], exist_ok=True)
        config.log_dir = self._request['logDir']
        config.get_screen_handler().emit = self._relay_log
        require_descriptions()
        create, visit = Action.__init__, Action.visit

        def placed(action: Action, *args: Any, **kwargs: Any) -> None:
            create(action, *args, **kwargs)
            action.launchtest_place = place_of(sys._getframe(1))

        def watched(action: Action, context: LaunchContext) -> Any:
            self._visiting = action
            try:
                if self._live:
                    self._live.requested_shutdown(action)
                result = visit(action, context)
            except Exception as error:
                error.launchtest_place = getattr(error, 'launchtest_place', None) or describe.place(action)
                raise
            finally:
                if isinstance(action, DeclareLaunchArgument):
                    self._declared(action, context)
            if self._live:
                self._live.visited(action)
            return result

        Action.__init__, Action.visit = placed, watched

    def _declared(self, action: DeclareLaunchArgument, context: LaunchContext) -> None:
        """Let launchtest declare it too, which words the error if the value is missing or wrong."""
        value = context.launch_configurations.get(action.name)
        if (value is not None or action.default_value is None) and (action.condition is None or action.condition.evaluate(context)):
            self._channel.send('argument', value=None if value is None else str(value), **describe.argument(action))

    def _load(self, context: LaunchContext) -> List[Any]:
        request = self._request
        if self._live:
            self._live.listen()
        context.extend_globals({'current_launch_file_path': request['file'], 'current_launch_file_directory': os.path.dirname(request['file'])})
        source = PythonLaunchDescriptionSource if request['format'] == 'python' else FrontendLaunchDescriptionSource
        return [source(request['path']).get_launch_description(context)]

    def _settle(self, context: LaunchContext) -> None:
        read = [name for name in self._read if isinstance(name, str)]
        self._channel.send('settled', scope=scope.leave(context, self._original), read=read)

    def _relay_log(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        error = sys.exc_info()[1]
        processes = self._live.processes if self._live else []
        if record.name == 'launch' and record.levelno >= logging.ERROR and error is not None:
            if not (self._live and self._live.is_abandoned_call(error)):
                self._channel.send('error', **describe_exception(error))
        elif record.name == 'launch.user':
            self._channel.send('log', text=text if record.levelno == logging.INFO else f'{record.levelname}: {text}')
        elif text.startswith(_FATAL):
            self._channel.send('error', text=text, location=describe.place(self._visiting) if text.startswith(_FATAL[1]) else None)
        elif record.levelno >= logging.WARNING and not record.name.endswith('declare_launch_argument'):
            # launchtest has its own words for what happens to a process, and for a shutdown.
            if not any(record.name == each.name for each in processes) and not text.startswith('Abandoning wait'):
                self._channel.send('warning', text=text)
