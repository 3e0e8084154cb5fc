cmake_minimum_required(VERSION 3.13)
project(txkit_dstm_example C)

include(../common/flags.cmake)

add_executable(dstm-bank bank.c server.c ../common/support.c)
