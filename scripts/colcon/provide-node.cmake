# Makes RUNTIME/bin/node a Node.js that fits: a link to CHOSEN or to the system's, or else one fetched from npm.
cmake_minimum_required(VERSION 3.16)

# The versions that launchtest's own tests are run on.
set(node_version 20.20.2)
set(npm_version 11.19.1)

get_filename_component(check "${CMAKE_CURRENT_LIST_DIR}/../../bin/node-version.js" ABSOLUTE)

function(fits out node)
  execute_process(COMMAND "${node}" -p "require(process.argv[1]).isSupported" "${check}"
    OUTPUT_VARIABLE answer OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  string(COMPARE EQUAL "${answer}" true result)
  set(${out} ${result} PARENT_SCOPE)
endfunction()

function(link_to node npm)
  file(REMOVE_RECURSE "${RUNTIME}")
  file(MAKE_DIRECTORY "${RUNTIME}/bin")
  file(CREATE_LINK "${node}" "${RUNTIME}/bin/node" SYMBOLIC)
  file(CREATE_LINK "${npm}" "${RUNTIME}/bin/npm" SYMBOLIC)
endfunction()

# `npm pack` runs no script of the package, and works in every npm.
function(fetch package destination)
  set(folder "${RUNTIME}-download")
  file(REMOVE_RECURSE "${folder}")
  file(MAKE_DIRECTORY "${folder}")
  execute_process(COMMAND "${npm}" pack --loglevel=error "${package}" WORKING_DIRECTORY "${folder}"
    RESULT_VARIABLE failed OUTPUT_VARIABLE output ERROR_VARIABLE output)
  file(GLOB tarball "${folder}/*.tgz")
  if(NOT failed)
    execute_process(COMMAND "${CMAKE_COMMAND}" -E tar xf "${tarball}" WORKING_DIRECTORY "${folder}"
      RESULT_VARIABLE failed ERROR_VARIABLE output)
  endif()
  if(failed)
    message(FATAL_ERROR "launchtest: npm could not fetch ${package}. ${remedy}\n${output}")
  endif()
  file(RENAME "${folder}/package" "${destination}")
  file(REMOVE_RECURSE "${folder}")
endfunction()

function(fetch_node)
  execute_process(COMMAND uname -m OUTPUT_VARIABLE machine OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(architecture_x86_64 x64)
  set(architecture_aarch64 arm64)
  if(NOT DEFINED architecture_${machine})
    message(FATAL_ERROR "launchtest: no Node.js can be fetched for ${machine}. ${remedy}")
  endif()
  message(STATUS "launchtest: no Node.js on PATH fits, so ${node_version} is fetched from npm")

  # It gets its name last, so that a fetch that is cut off is not taken for a finished one.
  set(partial "${RUNTIME}-partial")
  file(REMOVE_RECURSE "${RUNTIME}" "${partial}")
  fetch("node-linux-${architecture_${machine}}@${node_version}" "${partial}")
  # The npm of Debian and Ubuntu runs only on their own Node.js.
  fetch("npm@${npm_version}" "${partial}/npm")
  file(CREATE_LINK ../npm/bin/npm-cli.js "${partial}/bin/npm" SYMBOLIC)
  file(REMOVE_RECURSE "${partial}/share")
  fits(works "${partial}/bin/node")
  if(NOT works)
    message(FATAL_ERROR "launchtest: the fetched Node.js does not run on this system. ${remedy}")
  endif()
  file(WRITE "${partial}/fetched-${node_version}-${npm_version}" "")
  file(RENAME "${partial}" "${RUNTIME}")
endfunction()

string(CONCAT remedy "It needs Node.js 20.20.2 or a later 20, or 22.12 or later: "
  "put one on PATH, or pass -DLAUNCHTEST_NODE_EXECUTABLE=<path>.")

if(NOT CHOSEN AND EXISTS "${RUNTIME}/fetched-${node_version}-${npm_version}")
  return()
endif()

get_filename_component(beside_chosen "${CHOSEN}" DIRECTORY)
find_program(npm npm HINTS "${beside_chosen}")
if(NOT npm)
  message(FATAL_ERROR "launchtest: the build needs npm, of any version. Run `sudo apt install npm`.")
endif()

if(CHOSEN)
  set(node "${CHOSEN}")
else()
  find_program(node NAMES node nodejs)
endif()

fits(works "${node}")
if(works)
  link_to("${node}" "${npm}")
elseif(CHOSEN)
  message(FATAL_ERROR "launchtest: LAUNCHTEST_NODE_EXECUTABLE is ${CHOSEN}, which does not fit. ${remedy}")
else()
  fetch_node()
endif()
