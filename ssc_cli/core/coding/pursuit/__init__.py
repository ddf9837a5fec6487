"""MP, OMP and damped MP. table_one.py is the algorithm, and the other files make it fast."""
