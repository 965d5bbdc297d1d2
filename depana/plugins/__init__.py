"""Plugins for other tools. Each module imports its host, so none is imported from here."""
