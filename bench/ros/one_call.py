"""calls.bench.ts with one call, for launch_testing."""
import unittest

from example_interfaces.srv import AddTwoInts
from launch import LaunchDescription
from launch_ros.actions import Node
from launch_testing.actions import ReadyToTest
import rclpy


def generate_test_description():
    server = Node(package='demo_nodes_cpp', executable='add_two_ints_server')
    return LaunchDescription([server, ReadyToTest()])


class Running(unittest.TestCase):
    def test_adds(self):
        rclpy.init()
        node = rclpy.create_node('caller')
        client = node.create_client(AddTwoInts, 'add_two_ints')
        self.assertTrue(client.wait_for_service(10))
        reply = client.call_async(AddTwoInts.Request(a=1, b=2))
        rclpy.spin_until_future_complete(node, reply, timeout_sec=10)
        self.assertEqual(reply.result().sum, 3)
        rclpy.shutdown()
