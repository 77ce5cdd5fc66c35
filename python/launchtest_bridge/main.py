"""The start of the bridge, which must work even where `launch` is missing."""

import os
import sys

from .channel import Channel


def main() -> None:
    """Serve one request, and exit without waiting for threads that the launch file left."""
    channel = Channel()
    request = channel.receive()
    if request is None:
        return
    try:
        from .session import Session
    except ImportError as error:
        problem = f"{sys.executable} cannot import ROS 2's launch package ({error})."
        remedy = 'Source the setup.bash of ROS 2 Humble or later, or set LAUNCHTEST_PYTHON to a Python that has it.'
        channel.send('error', text=f'{problem}\n{remedy}')
    else:
        Session(channel, request).run()
    sys.stdout.flush()
    os._exit(0)
