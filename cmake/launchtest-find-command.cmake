# Finds Node.js and the installation that this folder belongs to. Sets `problem` if they cannot run a test.
function(_launchtest_find_command cmake_dir problem)
  set(${problem} "" PARENT_SCOPE)
  get_filename_component(root "${cmake_dir}" DIRECTORY)
  if(NOT EXISTS "${root}/dist/cli.cjs")
    set(${problem} "launchtest in ${root} has not been built. Run `npm ci` there." PARENT_SCOPE)
    return()
  endif()

  # What colcon has installed comes with the Node.js that its build chose.
  set(purpose "The Node.js that runs launchtest")
  find_program(LAUNCHTEST_NODE_EXECUTABLE node PATHS "${root}/runtime/bin" NO_DEFAULT_PATH DOC "${purpose}")
  find_program(LAUNCHTEST_NODE_EXECUTABLE NAMES node nodejs DOC "${purpose}")
  string(CONCAT remedy "launchtest needs Node.js 20.20.2 or a later 20, or 22.12 or later: "
    "put it on PATH, or pass -DLAUNCHTEST_NODE_EXECUTABLE=<path>.")
  if(NOT LAUNCHTEST_NODE_EXECUTABLE)
    set(${problem} "Node.js was not found. ${remedy}" PARENT_SCOPE)
    return()
  endif()

  execute_process(COMMAND "${LAUNCHTEST_NODE_EXECUTABLE}" --version OUTPUT_VARIABLE version ERROR_QUIET)
  execute_process(COMMAND "${LAUNCHTEST_NODE_EXECUTABLE}" "${root}/bin/node-version.js"
    RESULT_VARIABLE refused OUTPUT_QUIET ERROR_QUIET)
  if(NOT version MATCHES "^v([0-9.]+)")
    set(${problem} "${LAUNCHTEST_NODE_EXECUTABLE} does not run as Node.js. ${remedy}" PARENT_SCOPE)
  elseif(CMAKE_MATCH_1 VERSION_LESS 20.20 OR refused)
    set(${problem} "${LAUNCHTEST_NODE_EXECUTABLE} is Node.js ${CMAKE_MATCH_1}. ${remedy}" PARENT_SCOPE)
  else()
    # Functions are global, so what they need must be too.
    set_property(GLOBAL PROPERTY _launchtest_script "${root}/bin/launchtest.js")
    return()
  endif()
  # Otherwise the cache would hide a better Node.js from the next run.
  unset(LAUNCHTEST_NODE_EXECUTABLE CACHE)
endfunction()
