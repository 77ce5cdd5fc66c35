"""Gives the description of a test file to a launch that includes it. The file's own tests do not run."""

from __future__ import annotations

from typing import Any, Callable

from launch import LaunchContext, LaunchDescription

from .listing import Launch, load_launches
from ..describe import add_alias
from ..failures import Refusal
from ..places import place


def _spell(launch: Launch) -> str:
    return ', '.join(f'{name}={value}' for name, value in launch.run.param_args.items())


def _choose(path: str, launches: list[Launch], configurations: dict[str, Any]) -> Launch:
    """A launch argument with the name of a parameter chooses among its values."""
    def fits(launch: Launch) -> bool:
        parameters = launch.run.param_args.items()
        return all(configurations.get(name, str(value)) == str(value) for name, value in parameters)

    fitting = [launch for launch in launches if fits(launch)]
    if len(fitting) == 1:
        return fitting[0]
    lines = [
        f'generate_test_description is parametrized, and {len(fitting) or "none"} of its launches fit.',
        'Choose one with the launchArguments of the include:',
        *(f'  {_spell(launch)}' for launch in launches),
    ]
    raise Refusal('\n'.join(lines), launches[0].describe().get('location') if launches else place(path, 1))


def describe_test_file(
    path: str, index: int | None, context: LaunchContext, on_ready: Callable[[], None],
) -> LaunchDescription:
    """Call the description function of the launch with this index, or of the one that the arguments choose."""
    launches = load_launches(path)
    launch = _choose(path, launches, context.launch_configurations) if index is None else launches[index]
    description, test_context = launch.run.normalized_test_description(ready_fn=on_ready)
    for name, value in test_context.items():
        add_alias(value, name)
    return description
