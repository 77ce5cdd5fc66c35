// Passes each Imu from /in to /out. For each number of frames that /frames asks for, it is also a 720p camera.
#include <rclcpp/rclcpp.hpp>
#include <sensor_msgs/msg/image.hpp>
#include <sensor_msgs/msg/imu.hpp>
#include <std_msgs/msg/int32.hpp>

using sensor_msgs::msg::Image;
using sensor_msgs::msg::Imu;
using std_msgs::msg::Int32;

int main(int argc, char ** argv)
{
  rclcpp::init(argc, argv);
  auto node = rclcpp::Node::make_shared("nodes");

  auto out = node->create_publisher<Imu>("out", 10);
  auto in = node->create_subscription<Imu>("in", 10, [&](const Imu & imu) {out->publish(imu);});

  Image image;
  image.width = 1280;
  image.height = 720;
  image.encoding = "rgb8";
  image.step = image.width * 3;
  image.data.resize(image.step * image.height);
  int sent = 0;
  int wanted = 0;
  auto images = node->create_publisher<Image>("image", 10);
  auto frames = node->create_subscription<Int32>("frames", 1, [&](const Int32 & count) {wanted = count.data;});
  auto timer = node->create_wall_timer(
    std::chrono::microseconds(33333), [&]() {
      if (sent == wanted) {return;}
      image.header.frame_id = std::to_string(sent++);
      images->publish(image);
      if (sent == wanted) {RCLCPP_INFO(node->get_logger(), "The last frame is out.");}
    });

  rclcpp::spin(node);
}
