"""The one way in which the bridge changes what `launch` does."""

import functools
from typing import Any, Callable


def wrap(owner: Any, name: str, replacement: Callable[..., Any]) -> None:
    """
    Put `replacement` in the place of a function of a module, a class or an object.

    It gets the original, then the call's arguments. So it must name its parameters as the original does.
    """
    original = getattr(owner, name)

    @functools.wraps(original)
    def wrapper(*args: Any, **kwargs: Any) -> Any:
        return replacement(original, *args, **kwargs)

    setattr(owner, name, wrapper)
