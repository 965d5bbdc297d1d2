"""Symbolic integers and conditions on them: what facts and problems are made of."""
