"""A module for each file format. Writers return text; `output` puts it on disk."""
