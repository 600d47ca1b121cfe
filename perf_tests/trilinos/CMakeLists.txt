pyknos_trilinos_program(perf_tpetra SOURCES tpetra.cpp RANKS 2 ARGUMENTS 12)
