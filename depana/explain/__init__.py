"""Why a loop has its verdict: from its references to their systems and the solver's steps."""
