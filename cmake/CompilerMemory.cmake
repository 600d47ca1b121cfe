# GCC spends about a tenth of its time collecting garbage, which it starts to do at 128 MB. If the machine has memory to
# spare for every core, it may wait until 1 GB. The code that it writes is the same.
if(PROJECT_IS_TOP_LEVEL AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  cmake_host_system_information(RESULT machine QUERY TOTAL_PHYSICAL_MEMORY NUMBER_OF_LOGICAL_CORES)
  list(GET machine 0 megabytes)
  list(GET machine 1 cores)
  math(EXPR needed_megabytes "4096 * ${cores}")
  if(megabytes GREATER needed_megabytes)
    add_compile_options(--param=ggc-min-heapsize=1048576)
  endif()
endif()
