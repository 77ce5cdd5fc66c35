"""
rclpy's side of the ROS workloads, and the cheap other end of each.

Usage: peer.py receive|publish|source|sink STREAM, or peer.py call COUNT
"""
import array
import json
import resource
import subprocess
import sys
import time

import rclpy
from rclpy.executors import ExternalShutdownException
from rclpy.serialization import serialize_message

WARM_UP, MEASURE = 2, 5
DEPTH = 1000


def image():
    from sensor_msgs.msg import Image
    data = array.array('B', bytes([7]) * (3 * 1280 * 720))
    return Image(width=1280, height=720, encoding='rgb8', step=3 * 1280, data=data), 30


def path():
    from geometry_msgs.msg import PoseStamped
    from nav_msgs.msg import Path
    poses = [PoseStamped() for _ in range(2000)]
    for index, pose in enumerate(poses):
        pose.header.frame_id = 'base'
        pose.pose.position.x = index + 0.5
    return Path(poses=poses), 20


def imu():
    from sensor_msgs.msg import Imu
    return Imu(), 1000


class Meter:
    """As in messages.js."""

    def __init__(self):
        self.first = None
        self.start = None
        self.messages = 0

    def count(self, _message=None):
        now = time.perf_counter()
        self.first = self.first or now
        if now - self.first < WARM_UP:
            return
        if self.start is None:
            self.start, self.cpu = now, time.process_time()
            return
        self.messages += 1
        if now - self.start >= MEASURE:
            print('RESULT', json.dumps({
                'milliseconds': (time.process_time() - self.cpu) * 1000 / self.messages,
                'rate': self.messages / (now - self.start),
                'mebibytes': resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
            }), flush=True)
            sys.exit()


def stream(node, role, message, rate):
    message.header.frame_id = 'base'
    meter = Meter()
    if role == 'receive':
        node.create_subscription(type(message), '/data', meter.count, DEPTH)
    elif role == 'sink':
        node.create_subscription(type(message), '/data', lambda _bytes: None, DEPTH, raw=True)
    else:
        publisher = node.create_publisher(type(message), '/data', DEPTH)
        serialized = serialize_message(message)
        if role == 'source':
            node.create_timer(1 / rate, lambda: publisher.publish(serialized))
        else:
            node.create_timer(1 / rate, lambda: meter.count(publisher.publish(message)))
    rclpy.spin(node)


def call(count):
    """Do what a test does: start the server, call it, and stop it."""
    from ament_index_python import get_package_prefix
    from example_interfaces.srv import AddTwoInts
    program = get_package_prefix('demo_nodes_cpp') + '/lib/demo_nodes_cpp/add_two_ints_server'
    server = subprocess.Popen([program], stderr=subprocess.DEVNULL)
    node = rclpy.create_node('peer')
    client = node.create_client(AddTwoInts, '/add_two_ints')
    client.wait_for_service()
    for a in range(count):
        future = client.call_async(AddTwoInts.Request(a=a, b=1))
        rclpy.spin_until_future_complete(node, future, timeout_sec=10)
        assert future.result().sum == a + 1
    server.terminate()
    server.wait()


role, subject = sys.argv[1:]
rclpy.init()
try:
    if role == 'call':
        call(int(subject))
    else:
        stream(rclpy.create_node(role), role, *{'image': image, 'path': path, 'imu': imu}[subject]())
except (KeyboardInterrupt, ExternalShutdownException):
    pass
