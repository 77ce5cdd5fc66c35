"""Makes `launch` ask launchtest for its processes, and tells `launch` what becomes of them."""

import asyncio
from typing import Any, Callable, Dict, List, Tuple

from launch import LaunchContext
from launch.actions import execute_local, ExecuteLocal
from launch.events import Shutdown

from . import describe
from .channel import Channel, Message


class RemoteProcess:
    """Stands in for asyncio's transport, through all the lives of one process."""

    def __init__(self, number: int, action: Any, channel: Channel) -> None:
        self.number = number
        self.action = action
        self.name = action.process_details['name']
        self.node = None
        self.news: 'asyncio.Queue[Message]' = asyncio.Queue()
        self._channel = channel
        self._pid = 0

    def get_pid(self) -> int:
        return self._pid

    def get_pipe_transport(self, descriptor: int) -> None:
        return None

    def send_signal(self, signal: int) -> None:
        self._channel.send('signal', id=self.number, signal=int(signal))

    def kill(self) -> None:
        self.send_signal(9)

    def close(self) -> None:
        pass

    async def begin(self, make_protocol: Callable[[], Any]) -> Tuple['RemoteProcess', Any]:
        """Wait for the next life to begin."""
        message = await self.news.get()
        if message['type'] != 'started':
            raise ProcessLookupError('launchtest did not start the process')
        self._pid = message['pid']
        protocol = make_protocol()
        protocol.connection_made(self)
        self._following = asyncio.ensure_future(self._follow(protocol))
        return self, protocol

    async def _follow(self, protocol: Any) -> None:
        message = await self.news.get()
        while message['type'] == 'output':
            getattr(protocol, f'on_{message["stream"]}_received')(message['text'].encode(errors='replace'))
            message = await self.news.get()
        # launchtest decides on a respawn and waits out its delay; `launch` only follows.
        self.action._ExecuteLocal__respawn = message.get('respawning', False)
        self.action._ExecuteLocal__respawn_delay = None
        protocol.complete.set_result(message.get('returncode', -9))


def hand_over_processes(channel: Channel, original: Dict[str, str]) -> List[RemoteProcess]:
    """Patch `launch`. The result gains an item, at the index of its id, for each process."""
    processes: List[RemoteProcess] = []
    execute = ExecuteLocal.execute

    def request(action: Any, context: LaunchContext) -> Any:
        result = execute(action, context)
        if action.get_asyncio_future() is not None:
            process = RemoteProcess(len(processes), action, channel)
            processes.append(process)
            fields = describe.process(action, context, original)
            process.node = fields['node']
            if getattr(action, '_ExecuteLocal__cached_output', False):
                channel.send('listen')
            channel.send('spawn', id=process.number, **fields)
        return result

    async def start(make_protocol: Callable[[], Any], cmd: List[str], **_: Any) -> Tuple[RemoteProcess, Any]:
        return await next(each for each in processes if each.action.process_details['cmd'] is cmd).begin(make_protocol)

    def stop(action: Any, context: LaunchContext, **_: Any) -> None:
        # At a shutdown, launchtest stops every process in its own order.
        if not isinstance(context.locals.event, Shutdown):
            for process in processes:
                if process.action is action:
                    channel.send('stop', id=process.number)

    ExecuteLocal.execute = request
    ExecuteLocal._shutdown_process = stop
    execute_local.async_execute_process = start
    return processes
