"""Figures. pyplot is never imported, so no screen is needed and no global state changes."""
