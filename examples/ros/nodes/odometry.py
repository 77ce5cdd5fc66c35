#!/usr/bin/env python3
"""Broadcasts the pose of each `odom` message as the transform from odom to base_link."""
import rclpy
from geometry_msgs.msg import TransformStamped, Vector3
from nav_msgs.msg import Odometry
from rclpy.executors import ExternalShutdownException
from tf2_msgs.msg import TFMessage


def on_odometry(odometry):
    position = odometry.pose.pose.position
    stamped = TransformStamped(header=odometry.header, child_frame_id='base_link')
    stamped.transform.translation = Vector3(x=position.x, y=position.y, z=position.z)
    stamped.transform.rotation = odometry.pose.pose.orientation
    transforms.publish(TFMessage(transforms=[stamped]))


rclpy.init()
node = rclpy.create_node('odometry')
transforms = node.create_publisher(TFMessage, '/tf', 10)
node.create_subscription(Odometry, 'odom', on_odometry, 10)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, ExternalShutdownException):
    pass
