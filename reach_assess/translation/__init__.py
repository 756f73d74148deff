"""Dutch for what the program says. The engine works in English, and translates on the way out."""
