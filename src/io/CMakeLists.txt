# Pyknos::io: files and generated matrices.
