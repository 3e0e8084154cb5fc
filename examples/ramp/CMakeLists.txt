cmake_minimum_required(VERSION 3.13)
project(txkit_examples C CXX)

find_package(txkit 0.1 REQUIRED)
set(TXKIT txkit::txkit CACHE STRING "txkit::txkit for the shared library, or txkit::static")
link_libraries(${TXKIT})

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Werror -pedantic)

add_executable(ramp-server server.c serve.c link.c support.c)
add_executable(ramp-client client.c link.c support.c)
add_executable(friends friends.cpp)
