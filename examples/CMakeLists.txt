cmake_minimum_required(VERSION 3.15)
project(solve CXX)

find_package(cvd 0.1 REQUIRED)
add_executable(solve solve.cpp)
target_compile_features(solve PRIVATE cxx_std_17)
target_link_libraries(solve PRIVATE cvd::cvd) # or cvd::cvd_static
