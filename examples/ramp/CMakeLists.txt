cmake_minimum_required(VERSION 3.13)
project(txkit_ramp_examples C CXX)

include(../common/flags.cmake)

add_executable(ramp-server server.c serve.c ${LINK})
add_executable(ramp-client client.c ${LINK})
add_executable(friends friends.cpp)
