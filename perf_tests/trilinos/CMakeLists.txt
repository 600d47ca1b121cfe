pyknos_trilinos_program(perf_tpetra SOURCES tpetra.cpp RANKS 2 ARGUMENTS 12)
if(TARGET Pyknos::muelu)
  pyknos_trilinos_program(perf_muelu SOURCES muelu.cpp problem.cpp RANKS 2 LIBRARIES Pyknos::muelu ARGUMENTS --matrix=12 --rounds=1)
endif()
