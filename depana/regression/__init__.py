"""Regression tests for users: snapshots of the answers, and expectations in the source."""
