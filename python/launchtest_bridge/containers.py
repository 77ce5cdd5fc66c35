"""Loads a container's components again when it respawns, which `launch_ros` does not."""

from __future__ import annotations

from dataclasses import dataclass
import threading
import time
from typing import Any, Callable

from launch import LaunchContext

from . import internals

_SECONDS_PER_PROBE = 0.2


@dataclass(eq=False)
class _Component:
    request: Any
    send: Callable[[Any, Any], None]
    # The life of the container that holds it, or None while it is on its way.
    life: int | None = None
    # It was last loaded without the file asking for that.
    restored: bool = False

    def is_asked_for_by(self, request: Any) -> bool:
        fields = ('package_name', 'plugin_name', 'node_namespace', 'node_name')
        return all(getattr(request, field) == getattr(self.request, field) for field in fields)


class _ContextUntil:
    """`launch_ros` gives up on a reply only at the shutdown. This makes it give up when its container dies, too."""

    def __init__(self, context: LaunchContext, is_over: Callable[[], bool]) -> None:
        self._context = context
        self._is_over = is_over

    @property
    def is_shutdown(self) -> bool:
        return self._is_over()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)


class Container:
    """What a launch file has loaded into one container. `load` and `restore` block, and run in threads."""

    def __init__(self, name: str, context: LaunchContext) -> None:
        self.name = name
        self._context = context
        self._life = 0
        self._components: list[_Component] = []
        # What it held when it ended for good. A test may still restart it.
        self._last_held: list[_Component] = []
        self._probe: Any = None
        self._lock = threading.Lock()

    def died(self, for_good: bool) -> None:
        with self._lock:
            self._life += 1
            if for_good:
                self._last_held += [each for each in self._components if each.life is not None]
                self._components.clear()

    def load(self, send: Callable[[Any, Any], None], request: Any, context: LaunchContext) -> None:
        """Load a component that the file asks for. The file may do so after a respawn, and still gets only one."""
        component = _Component(request, send)
        with self._lock:
            earlier = self._copy_from_earlier_life(request)
            if earlier and not self._is_lost(earlier):
                earlier.restored = False
                return
            if earlier:
                self._components.remove(earlier)
            self._components.append(component)
        self._send(component, context)

    def restore(self, file_is_loading: Callable[[], bool]) -> bool:
        """Load what an earlier life held, in the same order. Tell whether there was any such thing."""
        if not self._await_container(self._life):
            return False
        # A handler of the respawn may be loading the same components, one after the other.
        while file_is_loading():
            time.sleep(_SECONDS_PER_PROBE)
        with self._lock:
            self._components[:0], self._last_held = self._last_held, []
            lost = [each for each in self._components if self._is_lost(each)]
            for component in lost:
                component.life, component.restored = None, True
        for component in lost:
            # In the launch's own context, each name would count as a duplicate.
            self._send(component, LaunchContext())
        return bool(lost)

    def _is_lost(self, component: _Component) -> bool:
        return component.life not in (None, self._life)

    def _copy_from_earlier_life(self, request: Any) -> _Component | None:
        old = [each for each in self._components if each.restored or self._is_lost(each)]
        return next((each for each in old if each.is_asked_for_by(request)), None)

    def _is_over(self, life: int) -> bool:
        return bool(self._context.is_shutdown) or life != self._life

    def _send(self, component: _Component, context: LaunchContext) -> None:
        """Try in each life of the container, until one has answered."""
        while component in self._components and not self._context.is_shutdown:
            life = self._life
            if life == 0 or self._await_container(life):
                component.send(component.request, _ContextUntil(context, lambda: self._is_over(life)))
            with self._lock:
                if life == self._life:
                    component.life = life
                    return

    def _await_container(self, life: int) -> bool:
        """Ask until an answer comes. A killed node stays in the graph for a while, and a request to it is lost."""
        from composition_interfaces.srv import ListNodes
        if self._probe is None:
            node = internals.ros_adapter(self._context).ros_node
            self._probe = node.create_client(ListNodes, f'{self.name}/_container/list_nodes')
        answered = threading.Event()
        while not self._is_over(life):
            self._probe.call_async(ListNodes.Request()).add_done_callback(lambda _: answered.set())
            if answered.wait(_SECONDS_PER_PROBE):
                return True
        return False
