#!/usr/bin/env python3
"""Reports the state of a tank of 40 litres for each reading of its `level`, from 0 to 1."""
import rclpy
from rclpy.executors import ExternalShutdownException
from std_msgs.msg import Float32
from tank_gauge.msg import Tank


def state_at(level):
    if level == 0:
        return Tank.EMPTY
    return Tank.LOW if level < 0.2 else Tank.OK


def on_level(level):
    stamp = node.get_clock().now().to_msg()
    tanks.publish(Tank(stamp=stamp, state=state_at(level.data), litres=40 * level.data))


rclpy.init()
node = rclpy.create_node('gauge')
tanks = node.create_publisher(Tank, 'tank', 10)
node.create_subscription(Float32, 'level', on_level, 10)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, ExternalShutdownException):
    pass
