# launchtest as a colcon package. The work is done in the build folder, so the source tree stays as it was cloned.
cmake_minimum_required(VERSION 3.16)
project(launchtest NONE)

option(LAUNCHTEST_BUILD_TEST_NODE "Build rclnodejs for the sourced ROS, which tests need to talk to nodes" ON)
set(LAUNCHTEST_NODE_EXECUTABLE "" CACHE FILEPATH "The Node.js that runs launchtest. By default the build chooses one")

set(scripts "${CMAKE_CURRENT_SOURCE_DIR}/scripts/colcon")
set(work "${CMAKE_CURRENT_BINARY_DIR}")

# These run on every build, since Node.js and the sourced ROS can change too. Each step skips what is up to date.
add_custom_target(launchtest ALL
  COMMAND "${CMAKE_COMMAND}" "-DCHOSEN=${LAUNCHTEST_NODE_EXECUTABLE}" "-DRUNTIME=${work}/runtime"
    -P "${scripts}/provide-node.cmake"
  # A copy of rclnodejs that NODE_PATH leads to would not be installed.
  COMMAND "${CMAKE_COMMAND}" -E env --unset=NODE_PATH
    "${work}/runtime/bin/node" "${scripts}/make.js" "${work}" "$<BOOL:${LAUNCHTEST_BUILD_TEST_NODE}>"
  VERBATIM)

# colcon puts bin on PATH, and find_package() looks in lib/launchtest/cmake.
configure_file("${scripts}/install.cmake.in" install.cmake @ONLY)
install(SCRIPT "${work}/install.cmake")
install(PROGRAMS "${scripts}/launchtest" DESTINATION bin)
install(FILES package.xml DESTINATION share/launchtest)
install(FILES "${scripts}/pytest_plugin.dsv" "${scripts}/pytest_plugin.sh" DESTINATION share/launchtest/hook)
