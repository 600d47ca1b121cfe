# The pyknos program.
