<?xml version="1.0"?>
<package format="3">
  <name>tank_gauge</name>
  <version>0.1.0</version>
  <description>A node with a message type of its own, and a typed test of it</description>
  <maintainer email="maintainers@example.org">launchtest maintainers</maintainer>
  <license>Apache-2.0</license>

  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <depend>builtin_interfaces</depend>
  <exec_depend>rclpy</exec_depend>
  <exec_depend>rosidl_default_runtime</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <test_depend>launchtest</test_depend>
  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
