"""Keeps track of the service calls that `launch_ros` makes, since tests wait for them."""

from __future__ import annotations

import asyncio
from typing import Any, Callable, NamedTuple

from . import internals
from .describe import full_name, is_a
from .wrapping import wrap


class _Call(NamedTuple):
    description: str
    container: str | None = None


def _call_of(owner: Any) -> _Call:
    if is_a(owner, 'LoadComposableNodes'):
        container = full_name(internals.container_of(owner))
        return _Call(f'the loading of components into the container {container}', container)
    if hasattr(owner, 'node_name'):
        return _Call(f'a lifecycle transition of {full_name(owner.node_name)}')
    return _Call(f'a {type(owner).__name__}')


class RosCalls:
    """`launch_ros` makes each call by running one of its methods in a thread of the loop."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        self._calls: dict[asyncio.Future[Any], _Call] = {}
        wrap(loop, 'run_in_executor', self._run_in_executor)

    def __contains__(self, future: asyncio.Future[Any]) -> bool:
        return future in self._calls

    def describe(self) -> list[str]:
        return sorted({call.description for call in self._open()})

    def is_loading(self, container: str) -> bool:
        return any(call.container == container for call in self._open())

    def raised(self, error: BaseException) -> bool:
        ended = [future for future in list(self._calls) if future.done() and not future.cancelled()]
        return any(future.exception() is error for future in ended)

    def _open(self) -> list[_Call]:
        return [call for future, call in list(self._calls.items()) if not future.done()]

    def _run_in_executor(self, original: Callable[..., Any], executor: Any, func: Any, *args: Any) -> Any:
        future = original(executor, func, *args)
        module = getattr(func, '__module__', None) or ''
        if module.startswith('launch_ros.') and hasattr(func, '__self__'):
            self._calls[future] = _call_of(func.__self__)
        return future
