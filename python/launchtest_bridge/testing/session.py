"""Lists the launches and cases of a test file, and then runs one of the launches if launchtest asks for that."""

from __future__ import annotations

import faulthandler

from .launch_run import LaunchRun
from .line import Line
from .listing import Launch, load_launches
from .outcomes import failed, failure_of
from .watch import Overrun, Step, Watch
from .. import arguments, internals, interpreter, scope
from ..channel import Channel, Message
from ..failures import require_descriptions
from ..log_relay import LogRelay
from ..places import record_places


class TestSession:
    """A process serves one launch, since its own ROS node cannot move on to the domain of the next."""

    def __init__(self, channel: Channel, request: Message) -> None:
        self._channel = channel
        self._request = request
        self._line = Line(channel)
        self._read: set[str] = set()
        self._run: LaunchRun | None = None

    def run(self) -> None:
        """Return when there is nothing more to do. An exception is reported, not raised."""
        ending: Message = {}
        try:
            self._prepare()
            watch = Watch(self._line, self._request.get('timeout'))
            launches = watch.run(Step('Loading the file'), lambda: load_launches(self._request['file']))
            self._line.send('tests-listed', launches=[launch.describe() for launch in launches])
            ending = self._serve(launches)
        except Overrun:
            pass
        except BaseException as error:
            self._line.report({}, failed('error', failure_of(error)))
        self._line.finish(read=sorted(self._read), **ending)

    def _prepare(self) -> None:
        request = self._request
        # These print where Python is even if no Python code can run: after a crash, and when launchtest asks.
        faulthandler.enable(all_threads=False)
        faulthandler.register(request['stackSignal'])
        interpreter.keep_temporary_files_in(request['scratchDir'])
        interpreter.imitate([request['command'], request['file']], request['launchArguments'], self._read)
        LogRelay(self._channel, request['logDir'], self._on_logged_exception)
        internals.check_fit()
        require_descriptions()
        record_places()
        arguments.report_declarations(self._channel)
        scope.freeze(request['confinedVariables'])
        scope.set_environment(request['environment'])

    def _serve(self, launches: list[Launch]) -> Message:
        order = self._channel.wait_for(lambda message: message.get('type') == 'tests-run')
        if order is None:
            return {}
        # The launch's side of launchtest counts from here.
        self._channel.seen = 0
        request = {**self._request, **order}
        self._run = LaunchRun(self._channel, self._line, request, launches[order['launch']], self._read)
        return self._run.execute()

    def _on_logged_exception(self, error: BaseException) -> None:
        if self._run:
            self._run.fail(error)
