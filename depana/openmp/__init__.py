"""OpenMP and OpenACC: reading directives, planning new ones, and writing them into source text."""
