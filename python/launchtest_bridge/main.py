"""The start of the bridge, which must work even where `launch` is missing."""

import os
import sys

from .channel import Channel


def main() -> None:
    """Serve one request, and exit without waiting for threads that the launch file left."""
    channel = Channel()
    request = channel.receive()
    try:
        from .session import Session
    except ImportError as error:
        channel.send('error', text=(
            f"{sys.executable} cannot import ROS 2's launch package ({error}).\n"
            'Source the setup.bash of ROS 2 Humble or later, or set LAUNCHTEST_PYTHON to a Python that has it.'))
    else:
        Session(channel, request).run()
    sys.stdout.flush()
    os._exit(0)
