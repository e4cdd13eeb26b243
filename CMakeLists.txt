# For add_subdirectory and FetchContent. Defines cvd::cvd and cvd::cvd_static, as the installed package
# does. The Makefile builds both, and installs.
cmake_minimum_required(VERSION 3.15)
project(cvd LANGUAGES NONE)

find_program(CVD_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
find_program(CVD_MAKE NAMES gmake make)
if(NOT CVD_CARGO OR NOT CVD_MAKE)
  message(FATAL_ERROR "cvd needs cargo and GNU make: set CVD_CARGO and CVD_MAKE to their paths")
endif()
set(CVD_PROFILE release CACHE STRING "Cargo's profile: release or dev")
set(CVD_CARGO_FLAGS "--lib --no-default-features" CACHE STRING "Further flags of cargo build")
set(CVD_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

string(REGEX REPLACE "^dev$" debug profile_dir "${CVD_PROFILE}")
set(built "${CVD_TARGET_DIR}/${profile_dir}")
set(soname libcvd.so.0)
set(shared "${PROJECT_BINARY_DIR}/${soname}")
set(static "${PROJECT_BINARY_DIR}/libcvd.a")

# Cargo knows what is stale, so this always runs. The copies change only when the libraries do, which
# spares the host a link. The host's job server does not reach cargo.
add_custom_target(cvd_libraries
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS "${CVD_MAKE}" --silent all
    "CARGO=${CVD_CARGO}" "CARGO_FLAGS=${CVD_CARGO_FLAGS}" "CARGO_TARGET_DIR=${CVD_TARGET_DIR}"
    "PROFILE=${CVD_PROFILE}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/libcvd.so" "${shared}"
  COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${built}/static/libcvd.a" "${static}"
  BYPRODUCTS "${shared}" "${static}"
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  USES_TERMINAL VERBATIM)

add_library(cvd::cvd SHARED IMPORTED GLOBAL)
set_target_properties(cvd::cvd PROPERTIES
  IMPORTED_LOCATION "${shared}"
  IMPORTED_SONAME "${soname}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include")
add_dependencies(cvd::cvd cvd_libraries)

add_library(cvd::cvd_static STATIC IMPORTED GLOBAL)
set_target_properties(cvd::cvd_static PROPERTIES
  IMPORTED_LOCATION "${static}"
  INTERFACE_INCLUDE_DIRECTORIES "${PROJECT_SOURCE_DIR}/include"
  INTERFACE_LINK_LIBRARIES "-pthread;-ldl;-lm")
add_dependencies(cvd::cvd_static cvd_libraries)
