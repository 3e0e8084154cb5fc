cmake_minimum_required(VERSION 3.13)
project(txkit_cicada_example C)

include(../common/flags.cmake)
find_package(Threads REQUIRED)

add_executable(cicada-bank bank.c database.c ../common/directory.c ../common/support.c)
target_link_libraries(cicada-bank Threads::Threads)
