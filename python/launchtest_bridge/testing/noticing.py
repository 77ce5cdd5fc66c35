"""Notes what the tests look at, since launchtest objects to some things that nobody has looked at."""

from __future__ import annotations

from typing import Any, Callable, ItemsView, Iterator

from launch.events.process import ProcessExited

from ..scope import Configurations
from ..wrapping import wrap


class _TestArguments(Configurations):
    """A test that goes through all of the arguments, or compares them, has read them all."""

    def __contains__(self, name: object) -> bool:
        self.read.add(str(name))
        return super().__contains__(name)

    def __iter__(self) -> Iterator[str]:
        self.read.update(self.keys())
        return super().__iter__()

    def __eq__(self, other: object) -> bool:
        self.read.update(self.keys())
        return super().__eq__(other)

    def items(self) -> ItemsView[str, Any]:  # type: ignore[override]
        self.read.update(self.keys())
        return super().items()


def notice_arguments(run: Any, read: set[str]) -> None:
    """Add to `read` each name that the tests of a TestRun look up in `test_args`."""
    shared: list[_TestArguments] = []

    def bind(original: Callable[..., None], tests: Any, **injected: dict[str, Any]) -> None:
        for values in injected.values():
            if not shared:
                shared.append(_TestArguments(values['test_args'], read))
            values['test_args'] = shared[0]
        original(tests, **injected)

    wrap(run, 'bind', bind)


def notice_exit_codes(on_read: Callable[[int], None]) -> None:
    """Call `on_read` with the pid whenever the exit code of a process is read."""
    original = ProcessExited.returncode

    def read(event: ProcessExited) -> Any:
        on_read(event.pid)
        return original.fget(event)

    ProcessExited.returncode = property(read)
