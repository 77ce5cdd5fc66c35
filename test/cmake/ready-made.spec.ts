import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertStrict } from '../support/junit-strict.js';
import { needsRos } from '../support/requirements.js';
import { CMAKE_DIR, cmakeLists, CmakeProject, needsColcon } from './cmake-project.js';

const SOURCE = `#include <rclcpp/node.hpp>
#include <rclcpp/executors.hpp>
#include <std_msgs/msg/string.hpp>
int main(int argc, char ** argv) {
  rclcpp::init(argc, argv);
  auto node = std::make_shared<rclcpp::Node>("beacon");
  auto publisher = node->create_publisher<std_msgs::msg::String>(node->declare_parameter<std::string>("topic"), 1);
  rclcpp::spin(node);
  rclcpp::shutdown();
}
`;

test(
  "colcon runs the smoke and interface tests of a package's own target, and counts their failures",
  { ...needsColcon(), ...needsRos() },
  async () => {
    const workspace = new CmakeProject({
      'src/demo/package.xml': `<package format="3"><name>demo</name><version>0.0.0</version><description>A node</description>
      <maintainer email="demo@example.com">Demo</maintainer><license>Apache-2.0</license><export><build_type>ament_cmake</build_type></export></package>`,
      'src/demo/beacon.cpp': SOURCE,
      'src/demo/p.yaml': '/**: {ros__parameters: {topic: signal}}',
      'src/demo/i.yaml': 'output_topics: [{name: /ns/signal, type: std_msgs/msg/String}]',
      'src/demo/CMakeLists.txt': cmakeLists(
        `
      add_executable(beacon beacon.cpp)
      ament_target_dependencies(beacon rclcpp std_msgs)
      launchtest_add_smoke_test(demo beacon PARAM_FILES p.yaml SIGNALS SIGINT SIGTERM)
      launchtest_add_interface_test(demo beacon i.yaml PARAM_FILES p.yaml NAMESPACE ns)
      launchtest_add_smoke_test(demo beacon TARGET no_parameters)
      launchtest_add_interface_test(demo beacon i.yaml PARAM_FILES p.yaml TARGET no_namespace)
      ament_package()`,
        ['ament_cmake', 'rclcpp', 'std_msgs', 'launchtest'],
        'C CXX',
      ),
    });
    await workspace.exec(0, ['colcon', 'build'], { launchtest_DIR: CMAKE_DIR });
    await workspace.exec(1, ['colcon', 'test', '--return-code-on-test-failure']);
    const results = await workspace.exec(1, ['colcon', 'test-result', '--all', '--verbose']);
    for (const pattern of [
      /beacon_smoke\.xunit\.xml: 2 tests, 0 errors, 0 failures/,
      /beacon_interface\.xunit\.xml: 1 test, 0 errors, 0 failures/,
      /no_parameters\.xunit\.xml: .* 1 failure[^]*beacon-1 crashed with SIGABRT/,
      /no_namespace\.xunit\.xml: 1 test, 0 errors, 1 failure[^]*missing \(it has \/signal\)/,
    ]) {
      assert.match(results, pattern);
    }
    for (const target of ['beacon_smoke', 'no_namespace']) {
      assertStrict(workspace.read(`build/demo/test_results/demo/${target}.xunit.xml`));
    }
  },
);
