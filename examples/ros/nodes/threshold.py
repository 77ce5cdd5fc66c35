#!/usr/bin/env python3
"""Turns each rgb8 image of `image_raw` into a mono8 `mask` of its bright pixels."""
import numpy
import rclpy
from rclpy.executors import ExternalShutdownException
from sensor_msgs.msg import Image


def on_image(image):
    pixels = numpy.frombuffer(image.data, numpy.uint8).reshape(image.height, image.width, 3)
    bright = pixels.mean(axis=2) > node.get_parameter('threshold').value
    mask = Image(header=image.header, width=image.width, height=image.height)
    mask.encoding, mask.step = 'mono8', image.width
    mask.data.frombytes((bright * 255).astype(numpy.uint8).tobytes())
    masks.publish(mask)


rclpy.init()
node = rclpy.create_node('threshold')
node.declare_parameter('threshold', 128)
masks = node.create_publisher(Image, 'mask', 10)
node.create_subscription(Image, 'image_raw', on_image, 10)
try:
    rclpy.spin(node)
except (KeyboardInterrupt, ExternalShutdownException):
    pass
