"""Loads the launch file, and runs it in the way that launchtest asks for."""

from __future__ import annotations

import asyncio
from typing import Any

from launch import LaunchContext, LaunchDescription, LaunchDescriptionSource, LaunchService
from launch.actions import IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import FrontendLaunchDescriptionSource, PythonLaunchDescriptionSource

from . import arguments, internals, interpreter, scope
from .channel import Channel, Message
from .dry_run import DryRun
from .failures import describe_exception, require_descriptions
from .live_run import LiveRun
from .log_relay import LogRelay
from .places import record_places
from .shutdown import release_own_node


class Session:
    """One include of one launch file."""

    def __init__(self, channel: Channel, request: Message) -> None:
        self._channel = channel
        self._request = request
        self._original = request['originalEnvironment']
        self._read: set[str] = set()
        self._service: LaunchService | None = None
        self._live: LiveRun | None = None

    def run(self) -> None:
        """Return when there is nothing more to do. An exception is reported, not raised."""
        try:
            self._prepare()
            self._service = self._create_service()
            if self._request['mode'] == 'run':
                self._run(self._service)
            else:
                self._inspect(self._service.context)
        except BaseException as error:
            self._fail(error)
        if self._service:
            release_own_node(self._service)

    def _prepare(self) -> None:
        interpreter.keep_temporary_files_in(self._request['scratchDir'])
        LogRelay(self._channel, self._request['logDir'], self._fail)
        internals.check_fit()
        require_descriptions()
        record_places()
        arguments.report_declarations(self._channel)

    def _create_service(self) -> LaunchService:
        request = self._request
        configurations = request['scope']['configurations']
        argv = interpreter.set_command_line(request['ros2'], request['path'], configurations, self._read)
        scope.freeze(request['confinedVariables'])
        # The context remembers this environment for ResetEnvironment.
        scope.set_environment(self._original)
        service = LaunchService(argv=argv, noninteractive=True)
        scope.enter(request['scope'], service.context, self._read)
        return service

    def _fail(self, error: BaseException) -> None:
        if self._live:
            self._live.fail(error)
        else:
            self._channel.send('error', **describe_exception(error))

    def _run(self, service: LaunchService) -> None:
        def settle(context: LaunchContext) -> None:
            # The tasks that start the file's processes are ahead of this in the loop.
            context.asyncio_loop.call_soon(self._settle, scope.leave(context, self._original))

        self._live = LiveRun(self._channel, service, self._original, self._read)
        steps = [OpaqueFunction(function=self._include), OpaqueFunction(function=settle)]
        service.include_launch_description(LaunchDescription(steps))
        with self._live.attached():
            # As for any include, the rest of the launch may still need what the file has set up.
            service.run(shutdown_when_idle=False)

    def _inspect(self, context: LaunchContext) -> None:
        # Actions may make tasks, but this loop never runs them.
        internals.set_loop(context, asyncio.new_event_loop())
        if self._request['mode'] == 'print-launch':
            DryRun(self._channel, context, self._original).visit(self._include(context))
        else:
            arguments.list_arguments(self._channel, self._load(context))
        self._settle(scope.leave(context, self._original))

    def _load(self, context: LaunchContext) -> LaunchDescription:
        if 'testFile' in self._request:
            return self._load_test_file(context)
        is_python = self._request['format'] == 'python'
        source = PythonLaunchDescriptionSource if is_python else FrontendLaunchDescriptionSource
        return source(self._request['path']).get_launch_description(context)

    def _load_test_file(self, context: LaunchContext) -> LaunchDescription:
        from .testing.included import describe_test_file
        on_ready = self._live.hold_tests('the wait for ReadyToTest') if self._live else lambda: None
        return describe_test_file(self._request['path'], self._request['testFile'].get('launch'), context, on_ready)

    def _include(self, context: LaunchContext) -> Any:
        """Include the file as `ros2 launch` does, so that it passes the same checks."""
        description = self._load(context)
        source = LaunchDescriptionSource(description, location=self._request['file'])
        given = self._request['scope']['configurations']
        try:
            return IncludeLaunchDescription(source, launch_arguments=given.items()).visit(context)
        except RuntimeError as error:
            arguments.report_missing(self._channel, description, error)
            raise

    def _settle(self, left_scope: Message) -> None:
        self._channel.send('settled', scope=left_scope, read=sorted(self._read))
