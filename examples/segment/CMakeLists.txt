cmake_minimum_required(VERSION 3.13)
project(txkit_segment_example C)

include(../common/flags.cmake)

add_executable(segment-shops shops.c ../common/support.c)
