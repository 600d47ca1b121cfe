# Stands in for Kokkos Kernels where there is none for the Kokkos that is tested.
set(KokkosKernels_IS_STAND_IN TRUE)
if(NOT TARGET Kokkos::kokkoskernels)
  add_library(Kokkos::kokkoskernels INTERFACE IMPORTED)
  target_include_directories(Kokkos::kokkoskernels INTERFACE ${CMAKE_CURRENT_LIST_DIR})
  target_link_libraries(Kokkos::kokkoskernels INTERFACE Kokkos::kokkos)
endif()
