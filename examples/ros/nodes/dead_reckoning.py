#!/usr/bin/env python3
"""Adds up the speeds on `wheels` to a `pose`. One lost message would shift every later pose."""
import math

import rclpy
from geometry_msgs.msg import PoseStamped, TwistStamped
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from rclpy.time import Time


class DeadReckoning(Node):
    def __init__(self):
        super().__init__('dead_reckoning')
        self.pose = PoseStamped()
        self.pose.header.frame_id = 'odom'
        self.heading = 0.0
        self.last_time = None
        self.poses = self.create_publisher(PoseStamped, 'pose', 1)
        self.create_subscription(TwistStamped, 'wheels', self.on_speed, 1)

    def on_speed(self, speed):
        time = Time.from_msg(speed.header.stamp).nanoseconds
        seconds = 0 if self.last_time is None else (time - self.last_time) / 1e9
        self.last_time = time
        self.heading += speed.twist.angular.z * seconds
        pose = self.pose.pose
        pose.position.x += speed.twist.linear.x * math.cos(self.heading) * seconds
        pose.position.y += speed.twist.linear.x * math.sin(self.heading) * seconds
        pose.orientation.z = math.sin(self.heading / 2)
        pose.orientation.w = math.cos(self.heading / 2)
        self.pose.header.stamp = self.get_clock().now().to_msg()
        self.poses.publish(self.pose)


rclpy.init()
try:
    rclpy.spin(DeadReckoning())
except (KeyboardInterrupt, ExternalShutdownException):
    pass
