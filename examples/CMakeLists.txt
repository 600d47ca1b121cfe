foreach(example spmv solve amg time_steps own_codec)
  add_executable(example_${example} ${example}.cpp)
  target_link_libraries(example_${example} PRIVATE Pyknos::io)
  pyknos_optimise(example_${example} -O1) # They are built to be tested, and their problems are small.
  pyknos_warnings(example_${example})
  if(PYKNOS_BUILD_TESTS)
    # Kokkos aborts at the start on a machine without a GPU. CTest can skip a test that exits, but not one that aborts.
    add_test(NAME example_${example} COMMAND ${CMAKE_COMMAND} -E env $<TARGET_FILE:example_${example}>)
    set_tests_properties(example_${example} PROPERTIES SKIP_REGULAR_EXPRESSION
                                                       "cudaErrorNoDevice|cudaErrorInsufficientDriver|hipErrorNoDevice")
  endif()
endforeach()
