"""From source text to integer systems: the IR, the two front ends, facts, and problems."""
