"""What a warm process loads for its forks, and how a fork exits without paying for that."""

from __future__ import annotations

from atexit import _run_exitfuncs
from contextlib import suppress
import gc
import importlib
import io
from os import _exit
import sys
from threading import _shutdown  # type: ignore[attr-defined]
from typing import Callable


def _share(load: Callable[[], object]) -> bool:
    """Tell whether it worked. The collector is kept from the result, since a fork copies each page that it visits."""
    gc.disable()
    try:
        load()
    except Exception:
        return False
    finally:
        gc.freeze()
        gc.enable()
    return True


def share_launch() -> bool:
    return _share(lambda: importlib.import_module('.session', __package__))


def share_launch_ros() -> bool:
    from .internals import list_node_extensions
    return _share(list_node_extensions)


def renew() -> None:
    """Drop what a fork must not take over."""
    # Unlike Python's own generator, this one does not seed itself again in a fork.
    if 'numpy.random' in sys.modules:
        sys.modules['numpy.random'].seed()


def leave(is_dry_run: bool) -> None:
    """End a fork. Taking all modules apart costs more than a dry run itself, so that does only the steps before."""
    if not is_dry_run:
        gc.unfreeze()
        return
    _shutdown()
    _run_exitfuncs()
    for stream in (*gc.get_objects(), sys.stdout, sys.stderr):
        with suppress(Exception):
            if issubclass(type(stream), (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom)):
                stream.flush()
    _exit(0)
