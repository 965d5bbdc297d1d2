"""Races in loops that are already marked parallel: what `depana verify` finds."""
