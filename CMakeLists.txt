# Builds the libraries with cargo, and defines cvd::cvd and cvd::cvd_static as the installed package
# does. As the top project it also builds the command, and installs.
cmake_minimum_required(VERSION 3.15)
project(cvd LANGUAGES NONE)

# The names of the libraries depend on the compiler. A host may have only one for C++.
get_property(languages GLOBAL PROPERTY ENABLED_LANGUAGES)
if("CXX" IN_LIST languages AND NOT "C" IN_LIST languages)
  set(compiler "${CMAKE_CXX_COMPILER}")
else()
  enable_language(C)
  set(compiler "${CMAKE_C_COMPILER}")
endif()

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top)
set(default_flags "")
if(NOT is_top)
  set(default_flags "--lib --no-default-features")
endif()
# Cargo's own default on Windows is usually for MSVC.
set(default_target "")
if(MINGW)
  set(default_target x86_64-pc-windows-gnu)
endif()

find_program(CVD_CARGO cargo
  HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin" "$ENV{USERPROFILE}/.cargo/bin"
  NO_CMAKE_FIND_ROOT_PATH)
if(NOT CVD_CARGO)
  message(FATAL_ERROR "cvd needs cargo: set CVD_CARGO to its path")
endif()
set(CVD_PROFILE release CACHE STRING "Cargo's profile: release or dev")
set(CVD_CARGO_FLAGS "${default_flags}" CACHE STRING "Further flags of cargo build")
set(CVD_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(CVD_RUST_TARGET "${default_target}" CACHE STRING "Rust's target triple, if not cargo's own")

file(STRINGS Cargo.toml VERSION REGEX "^version = " LIMIT_COUNT 1)
string(REGEX REPLACE ".*\"(.*)\".*" "\\1" VERSION "${VERSION}")
include(packaging/systems.cmake)

separate_arguments(flags NATIVE_COMMAND "${CVD_CARGO_FLAGS}")
# The host's job server does not reach cargo.
set(environment --unset=MAKEFLAGS)
if(SONAME)
  list(APPEND environment "CVD_SONAME=${SONAME}")
endif()
if(CVD_RUST_TARGET)
  list(APPEND flags --target "${CVD_RUST_TARGET}")
  # Rust finds MSVC's linker by itself.
  if(CMAKE_CROSSCOMPILING AND (MINGW OR NOT WIN32))
    string(MAKE_C_IDENTIFIER "CARGO_TARGET_${CVD_RUST_TARGET}_LINKER" linker_variable)
    string(TOUPPER ${linker_variable} linker_variable)
    list(APPEND environment "${linker_variable}=${compiler}")
  endif()
elseif(CMAKE_CROSSCOMPILING)
  message(WARNING "cvd is built for this machine unless CVD_RUST_TARGET names another")
endif()

set(cargo_line "${CMAKE_COMMAND}" -E env ${environment} "${CVD_CARGO}" build --locked ${flags}
  --profile "${CVD_PROFILE}" --target-dir "${CVD_TARGET_DIR}")
set(libraries "")
set(copies "")
set(binutils "")
macro(take_library built_name name)
  list(APPEND libraries "${PROJECT_BINARY_DIR}/${name}")
  list(APPEND copies ${built_name} ${name})
endmacro()

take_library(${built_shared} ${loaded})
if(WIN32)
  take_library(${LINKED} ${LINKED})
endif()
set(lacks_binutils FALSE)
if(WIN32 OR APPLE)
  take_library(${STATIC} ${STATIC})
elseif(CMAKE_NM AND CMAKE_LINKER AND CMAKE_OBJCOPY AND CMAKE_AR)
  set(binutils "-DNM=${CMAKE_NM}" "-DLD=${CMAKE_LINKER}" "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}")
  take_library(static/${STATIC} ${STATIC})
else()
  set(lacks_binutils TRUE)
  message(WARNING "Without nm, ld, objcopy and ar, cvd::cvd_static also defines Rust's runtime")
  take_library(${STATIC} ${STATIC})
endif()
list(JOIN cargo_line "|" cargo_line)
list(JOIN copies "|" copies)
# Cargo knows what is stale, so this always runs.
add_custom_target(cvd_libraries
  COMMAND "${CMAKE_COMMAND}" "-DCARGO_LINE=${cargo_line}" "-DSHARED=${built_shared}" "-DCOPIES=${copies}"
    "-DOUT=${PROJECT_BINARY_DIR}" ${binutils} -P packaging/build.cmake
  BYPRODUCTS ${libraries}
  COMMENT "Building cvd with cargo"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

# The installed package's own file defines the targets, with the build's folder as its lib.
set(LIBDIR "${PROJECT_BINARY_DIR}")
set(INCLUDEDIR "${PROJECT_SOURCE_DIR}/include")
set(SHARED_PATH "${LIBDIR}/${loaded}")
configure_file(packaging/cvd-config.cmake.in cmake/cvd/targets.cmake @ONLY)
include("${LIBDIR}/cmake/cvd/targets.cmake")
foreach(target cvd::cvd cvd::cvd_static)
  set_target_properties(${target} PROPERTIES IMPORTED_GLOBAL TRUE)
  add_dependencies(${target} cvd_libraries)
endforeach()

if(is_top)
  set_target_properties(cvd_libraries PROPERTIES EXCLUDE_FROM_ALL FALSE)
  include(packaging/install.cmake)
endif()
