"""All that the bridge uses of `launch` and `launch_ros` beyond their public API. No other module may."""

from __future__ import annotations

import asyncio
from contextlib import contextmanager
from importlib import metadata
from typing import Any, Callable, Iterator

from launch import LaunchContext, LaunchService
from launch.actions import DeclareLaunchArgument, execute_local, ExecuteLocal, ExecuteProcess
from launch.event_handlers import OnProcessExit

from .wrapping import wrap

_NEEDED_OF_CONTEXT = (
    '_LaunchContext__launch_configurations',
    '_event_queue',
    '_pop_environment',
    '_pop_launch_configurations',
    '_push_environment',
    '_push_launch_configurations',
    '_set_asyncio_loop',
)
_NEEDED_OF_PROCESS = (
    '_ExecuteLocal__cached_output',
    '_ExecuteLocal__on_exit',
    '_ExecuteLocal__respawn',
    '_ExecuteLocal__respawn_delay',
    '_ExecuteLocal__shell',
    '_ExecuteLocal__sigkill_timeout',
    '_ExecuteLocal__sigterm_timeout',
    '_shutdown_process',
)
_NEEDED_OF_HANDLER = ('_BaseEventHandler__matcher', '_OnActionEventBase__actions_on_event')


class Misfit(Exception):
    """The installed version lacks something that the bridge relies on."""

    def __init__(self, package: str, missing: str) -> None:
        super().__init__(
            f'launchtest does not fit {package} {_version(package)}, which has no {missing}.\n'
            'It fits ROS 2 Humble, Jazzy, and Rolling as of launch 3.10. Update launchtest, or start the file '
            "as a process: new ExecuteProcess({ cmd: ['ros2', 'launch', file] }).")


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return 'of an unknown version'


def require(owner: Any, name: str, package: str = 'launch') -> Any:
    if not hasattr(owner, name):
        kind = getattr(owner, '__name__', type(owner).__name__)
        raise Misfit(package, f'{kind}.{name}')
    return getattr(owner, name)


def check_fit() -> None:
    """Raise Misfit now, and not halfway through a launch. `launch_ros` may be absent, so it is checked on use."""
    needs = [
        (LaunchContext(), _NEEDED_OF_CONTEXT),
        (ExecuteProcess(cmd=['true']), _NEEDED_OF_PROCESS),
        (OnProcessExit(on_exit=[]), _NEEDED_OF_HANDLER),
        (DeclareLaunchArgument('any'), ('_conditionally_included',)),
        (LaunchService, ('_shutdown',)),
        (execute_local, ('async_execute_process',)),
    ]
    for owner, names in needs:
        for name in names:
            require(owner, name)


# The service and its context


def set_configurations(context: LaunchContext, configurations: dict[str, Any]) -> None:
    context._LaunchContext__launch_configurations = configurations


def set_loop(context: LaunchContext, loop: asyncio.AbstractEventLoop) -> None:
    context._set_asyncio_loop(loop)


def shut_down(service: LaunchService, reason: str, due_to_sigint: bool) -> None:
    """Do nothing if the shutdown has begun. The public method takes no reason."""
    service._shutdown(reason=reason, due_to_sigint=due_to_sigint, force_sync=True)


def has_events(context: LaunchContext) -> bool:
    return not context._event_queue.empty()


@contextmanager
def scoped(context: LaunchContext) -> Iterator[None]:
    """Undo what is done to the configurations and the environment."""
    context._push_launch_configurations()
    context._push_environment()
    try:
        yield
    finally:
        context._pop_environment()
        context._pop_launch_configurations()


# Arguments and handlers


def is_conditional(argument: DeclareLaunchArgument) -> bool:
    return bool(argument._conditionally_included)


def matcher_of(handler: Any) -> Any:
    """Give None for a handler that has its own way to match."""
    return getattr(handler, '_BaseEventHandler__matcher', None)


def listed_reactions(handler: Any) -> Any:
    """Give what a handler executes, unless a function decides that."""
    return getattr(handler, '_OnActionEventBase__actions_on_event', None) or getattr(handler, 'entities', None)


# Processes


def process_option(action: ExecuteLocal, name: str) -> Any:
    """Give an argument of the constructor, as the action holds it now."""
    return require(action, f'_ExecuteLocal__{name}')


def respawn_limit(action: ExecuteLocal) -> Any:
    """Give None on Humble, which has no limit."""
    return getattr(action, '_ExecuteLocal__respawn_max_retries', None)


def follow_respawn(action: ExecuteLocal, respawning: bool) -> None:
    """Make the action ask for its next life at once, or not at all."""
    action._ExecuteLocal__respawn = respawning
    action._ExecuteLocal__respawn_delay = None


def wrap_process_start(replacement: Callable[..., Any]) -> None:
    wrap(execute_local, 'async_execute_process', replacement)


def wrap_process_stop(replacement: Callable[..., Any]) -> None:
    wrap(ExecuteLocal, '_shutdown_process', replacement)


# launch_ros


def list_node_extensions() -> None:
    """Import `launch_ros`, and go through the installed packages now, as it would for its first Node."""
    from launch_ros.actions import node
    if getattr(node, 'g_entry_points_impl', False) is None:
        node.g_entry_points_impl = node.importlib_metadata.entry_points()


def components_of(load: Any) -> Any:
    return require(load, '_LoadComposableNodes__composable_node_descriptions', 'launch_ros')


def container_of(load: Any) -> str:
    """Give the target of a LoadComposableNodes that has been executed."""
    return str(require(load, '_LoadComposableNodes__final_target_container_name', 'launch_ros'))


def wrap_component_load(load: Any, replacement: Callable[..., Any]) -> None:
    """Wrap the method that sends one request of a LoadComposableNodes, and blocks until the reply."""
    require(load, '_load_node', 'launch_ros')
    wrap(load, '_load_node', replacement)


def ros_adapter(context: LaunchContext) -> Any:
    """Give what holds the launch's own node. The public function would make one, where this gives None."""
    return context.get_locals_as_dict().get('ros_adapter')


def is_of_own_node(path: str) -> bool:
    """Tell whether a source file has the code that fails once the launch's own node has been destroyed."""
    return path.endswith('/launch_ros/ros_adapters.py') or '/rclpy/' in path
