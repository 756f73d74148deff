"""The tables of the project file, a module for each."""
