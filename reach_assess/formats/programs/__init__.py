"""The files of other programs that water boards use."""
