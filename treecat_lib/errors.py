"""The errors that a user can cause. Anything else that is raised is a bug."""

from os import PathLike


class TreecatError(Exception):
    """A problem that the user can correct. The message gives the cause and the way out."""


class InputError(TreecatError):
    """A file that cannot be used."""

    def __init__(self, source: str | PathLike[str], cause: str, remedy: str) -> None:
        # All three are its `args`, so that it can be pickled, and so cross a process pool.
        super().__init__(str(source), cause, remedy)

    def __str__(self) -> str:
        return "{}: {}; {}.".format(*self.args)
