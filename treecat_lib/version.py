"""The release number. The package, the Galaxy wrappers and the image all carry it."""

VERSION = "1.1.0"
