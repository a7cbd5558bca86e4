"""The types that all subjects share. Nothing here reads a file or runs a method."""
