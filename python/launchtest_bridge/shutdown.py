"""Brings a shutdown from either side to the other, at the moment that `ros2 launch` would stop its processes."""

from __future__ import annotations

from contextlib import suppress
import signal

from launch import LaunchService
from launch.events import Shutdown
from launch.events.process import ProcessExited

from . import internals
from .channel import Channel, Message
from .places import current_place
from .processes import Processes


class ShutdownRelay:
    """Follows the first Shutdown event of a service."""

    def __init__(self, channel: Channel, service: LaunchService, processes: Processes) -> None:
        self.begun = False
        self._channel = channel
        self._service = service
        self._processes = processes
        self._first: Shutdown | None = None
        self._repeated = False
        self._cause: Message = {}
        self._earlier_processes = 0
        self._announced = False
        self._handled = False

    def begin(self, idle: bool) -> None:
        """Shut down as `ros2 launch` does: by itself if nothing runs, and else on Ctrl-C."""
        if self.begun:
            return
        self.begun = True
        if idle:
            internals.shut_down(self._service, 'idle', due_to_sigint=False)
            return
        internals.shut_down(self._service, 'ctrl-c (SIGINT)', due_to_sigint=True)
        # The file may have a handler for the signal, and rclpy has one.
        if callable(signal.getsignal(signal.SIGINT)):
            with suppress(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)

    def emitted(self, event: Shutdown) -> None:
        """Note where the event comes from, and the exit that led to it."""
        if self._first is not None:
            self._repeated = True
            return
        self._first = event
        self.begun = True
        self._earlier_processes = len(self._processes.all)
        trigger = self._service.context.get_locals_as_dict().get('event')
        exited = self._processes.of(trigger.action) if isinstance(trigger, ProcessExited) else None
        has_reason = isinstance(event.reason, str) and event.reason != 'reason not given'
        self._cause = {
            'reason': event.reason if has_reason else None,
            'id': exited and exited.number,
            'location': current_place(),
        }
        self._hurry_own_node()

    def is_repeating(self) -> bool:
        """Tell whether the handlers are being run again, as when a process that is stopped asks for a shutdown."""
        event = self._service.context.get_locals_as_dict().get('event')
        is_later = self._announced or event is not self._first
        return self._repeated and isinstance(event, Shutdown) and is_later

    def report(self) -> None:
        """Tell launchtest how far the shutdown is. No event may be waiting for its handlers."""
        if self._first is None or self._handled:
            return
        if not self._announced:
            self._announced = True
            self._channel.send('shutdown', **self._cause)
        # A process that a handler of the shutdown starts is not stopped by it.
        latecomers = self._processes.all[self._earlier_processes:]
        if all(each.is_over or each.stop_events for each in latecomers):
            self._handled = True
            self._channel.send('shutdown-handled')

    def _hurry_own_node(self) -> None:
        """`launch_ros` waits for its node's thread, which sleeps for a second unless it is given work."""
        adapter = internals.ros_adapter(self._service.context)
        if adapter is not None and adapter.ros_context.ok():
            adapter.ros_node.create_timer(0.01, lambda: None)


def release_own_node(service: LaunchService) -> None:
    """End the threads of `launch_ros` after a run that broke off, since Python cannot exit while they live."""
    adapter = internals.ros_adapter(service.context)
    if adapter is not None and adapter.ros_context.ok():
        internals.shut_down(service, 'the launch file has ended', due_to_sigint=False)
        adapter.shutdown()
