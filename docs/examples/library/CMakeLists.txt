cmake_minimum_required(VERSION 3.20)
project(gains_by_theta LANGUAGES C CXX)

find_package(dyntrade 1 REQUIRED)

add_executable(gains_by_theta gains_by_theta.cpp)
target_link_libraries(gains_by_theta PRIVATE dyntrade::dyntrade)
