# Finds an installed txkit, and links every program with it.

find_package(txkit 0.1 REQUIRED)
set(TXKIT txkit::txkit CACHE STRING "txkit::txkit for the shared library, or txkit::static")
link_libraries(${TXKIT})

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Werror -pedantic)

include_directories(../common)
set(LINK ../common/link.c ../common/support.c)
