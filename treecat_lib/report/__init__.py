"""Figures and reports for a person's eyes."""
