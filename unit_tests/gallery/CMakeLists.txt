pyknos_add_test(gallery SOURCES generate.cpp LIBRARIES Pyknos::io)
