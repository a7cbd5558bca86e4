"""A module for each command, with its log. Only these know the order of the stages."""
