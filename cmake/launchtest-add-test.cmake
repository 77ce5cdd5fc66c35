# launchtest_add_test(<file> [TARGET <name>] [TIMEOUT <seconds>] [ARGS <word>...] [LABELS <label>...] ...)
#
# Adds a launch test to CTest. docs/colcon.md lists the options. add_launch_test() is the same function,
# under the name that launch_testing_ament_cmake uses.
function(launchtest_add_test file)
  _launchtest_dispatch(${ARGC})
endfunction()

# A Python file is a launch file if it has a launch description and no test description.
function(_launchtest_is_python_test out file)
  set(${out} FALSE PARENT_SCOPE)
  if(NOT file MATCHES "\\.py$")
    return()
  endif()
  get_filename_component(path "${file}" ABSOLUTE)
  set(code "")
  if(EXISTS "${path}" AND NOT IS_DIRECTORY "${path}")
    file(READ "${path}" code)
    string(REGEX REPLACE "#[^\n]*" "" code "${code}")
  endif()
  if(code MATCHES "generate_test_description" OR NOT code MATCHES "generate_launch_description")
    set(${out} TRUE PARENT_SCOPE)
  endif()
endfunction()

# A macro, so that it sees its caller's arguments one by one. A function could be given them only as a list.
macro(_launchtest_dispatch count)
  _launchtest_is_python_test(is_python_test "${file}")
  if(is_python_test AND NOT LAUNCHTEST_PYTHON_TESTS)
    set(rest ARGN)
    _launchtest_add_python_test("${file}" ${${rest}})
  else()
    _launchtest_parse_arguments(${count})
    if(is_python_test)
      _launchtest_adapt_python_options()
    endif()
    _launchtest_add_typescript_test("${file}")
  endif()
endmacro()

# The last definition of a name wins, so this runs again whenever launch_testing_ament_cmake has made its own.
function(_launchtest_define_add_launch_test)
  function(add_launch_test file)
    _launchtest_dispatch(${ARGC})
  endfunction()
endfunction()

_launchtest_define_add_launch_test()
# find_package() sets this variable just after it has read the package's files.
variable_watch(launch_testing_ament_cmake_CONFIG _launchtest_define_add_launch_test)

function(_launchtest_add_python_test file)
  set(definition "${launch_testing_ament_cmake_DIR}/add_launch_test.cmake")
  if(NOT COMMAND parse_launch_test_arguments OR NOT EXISTS "${definition}")
    message(FATAL_ERROR "launchtest: ${file} is a Python launch test. "
      "Call find_package(launch_testing_ament_cmake REQUIRED) first, or set LAUNCHTEST_PYTHON_TESTS to ON.")
  endif()
  # CMake remembers only one earlier definition of a name, which may be ours. So theirs is read again.
  include("${definition}")
  add_launch_test("${file}" ${ARGN})
  _launchtest_define_add_launch_test()
endfunction()

# Changes the arg_<KEYWORD> variables so that they mean what they do to launch_testing_ament_cmake.
macro(_launchtest_adapt_python_options)
  if(arg_PYTHON_EXECUTABLE)
    _launchtest_append_words(arg_ENV ENV "LAUNCHTEST_PYTHON=${arg_PYTHON_EXECUTABLE}")
  endif()
  # There, one test may take all of the file's time.
  if(arg_TIMEOUT)
    list(PREPEND arg_ARGS "--timeout=${arg_TIMEOUT}")
  endif()
endmacro()

# The file's path within the project, with `_` for `/` and for what CTest cannot always take in a name.
function(_launchtest_default_target out path)
  if(path MATCHES "\\$<")
    message(FATAL_ERROR "launchtest: ${path} holds a generator expression, so the test needs a TARGET to name it.")
  endif()
  foreach(root "${PROJECT_SOURCE_DIR}/" "${PROJECT_BINARY_DIR}/")
    string(FIND "${path}" "${root}" position)
    if(position EQUAL 0)
      string(LENGTH "${root}" length)
      string(SUBSTRING "${path}" ${length} -1 path)
    endif()
  endforeach()
  string(REGEX REPLACE "[][/ \t\"#$();\\]" "_" name "${path}")
  set(${out} "${name}" PARENT_SCOPE)
endfunction()

# CTest's clock starts before launchtest's, and it kills without warning. So the run ends 2 s or a fifth earlier.
function(_launchtest_run_timeout out timeout)
  set(milliseconds 0)
  if(timeout MATCHES "^([0-9]+)\\.?([0-9]*)$")
    string(SUBSTRING "${CMAKE_MATCH_2}000" 0 3 fraction)
    math(EXPR milliseconds "${CMAKE_MATCH_1} * 1000 + 1${fraction} - 1000")
  endif()
  if(milliseconds EQUAL 0)
    message(FATAL_ERROR "launchtest: TIMEOUT must be a number of seconds above 0, not '${timeout}'.")
  elseif(milliseconds LESS 10000)
    math(EXPR milliseconds "${milliseconds} - ${milliseconds} / 5")
  else()
    math(EXPR milliseconds "${milliseconds} - 2000")
  endif()
  math(EXPR whole "${milliseconds} / 1000")
  math(EXPR fraction "1000 + ${milliseconds} % 1000")
  string(SUBSTRING "${fraction}" 1 3 fraction)
  set(${out} "${whole}.${fraction}" PARENT_SCOPE)
endfunction()

# Reads the arg_<KEYWORD> variables of its caller.
function(_launchtest_add_typescript_test file)
  # An absolute path may name a file that the build has yet to make.
  if(NOT IS_ABSOLUTE "${file}" AND NOT file MATCHES "^\\$<")
    get_filename_component(path "${file}" ABSOLUTE)
    if(file STREQUAL "" OR NOT EXISTS "${path}")
      message(FATAL_ERROR "launchtest: there is no test file '${file}' in ${CMAKE_CURRENT_SOURCE_DIR}.")
    endif()
    set(file "${path}")
  endif()

  if(arg_TARGET STREQUAL "")
    _launchtest_default_target(arg_TARGET "${file}")
  endif()
  if(arg_TIMEOUT STREQUAL "")
    set(arg_TIMEOUT 60)
  endif()
  if(arg_LABELS STREQUAL "")
    set(arg_LABELS launch_test)
  endif()
  if(arg_WORKING_DIRECTORY STREQUAL "")
    set(arg_WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  endif()
  if(NOT AMENT_TEST_RESULTS_DIR)
    set(AMENT_TEST_RESULTS_DIR "${CMAKE_BINARY_DIR}/test_results")
  endif()
  if(arg_RESULT_FILE STREQUAL "")
    set(arg_RESULT_FILE "${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/${arg_TARGET}.xunit.xml")
  endif()

  _launchtest_run_timeout(run_timeout "${arg_TIMEOUT}")
  _launchtest_protect(file "${file}")
  get_property(script GLOBAL PROPERTY _launchtest_script)
  # The user's words come last, so that a flag among them wins.
  set(command
    "${LAUNCHTEST_NODE_EXECUTABLE}" "${script}" "${file}"
    "--junit-xml=${arg_RESULT_FILE}"
    --junit-strict
    "--package-name=${PROJECT_NAME}"
    "--log-dir=${CMAKE_BINARY_DIR}/launch_test/${arg_TARGET}"
    "--run-timeout=${run_timeout}"
    ${arg_ARGS})

  if(COMMAND ament_add_test)
    _launchtest_register_with_ament("${command}")
  else()
    _launchtest_register_with_ctest("${command}")
  endif()
  set_property(TEST "${arg_TARGET}" PROPERTY LABELS ${arg_LABELS})
endfunction()
