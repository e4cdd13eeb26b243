# A host that builds cvd with itself: from the git repository at URL, or else from the folder SOURCE.
cmake_minimum_required(VERSION 3.15)
project(embedder C)

if(URL)
  include(FetchContent)
  FetchContent_Declare(cvd GIT_REPOSITORY "${URL}" GIT_TAG "${COMMIT}")
  FetchContent_MakeAvailable(cvd)
else()
  add_subdirectory("${SOURCE}" cvd)
endif()

add_executable(shared ../../../examples/solve.c)
target_link_libraries(shared PRIVATE cvd::cvd)
add_executable(static ../../../examples/solve.c)
target_link_libraries(static PRIVATE cvd::cvd_static)
