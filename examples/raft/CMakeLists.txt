cmake_minimum_required(VERSION 3.13)
project(txkit_raft_examples C)

include(../common/flags.cmake)

add_executable(raft-client client.c ${LINK})
add_executable(raft-tally tally.c ../common/directory.c ../common/support.c)
