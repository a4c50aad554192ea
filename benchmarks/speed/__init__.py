"""How long the engine takes, alone and against the plain versions of its solvers."""
