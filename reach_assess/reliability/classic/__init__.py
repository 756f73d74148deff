"""PC-Ring's reliability methods, which `reliability.methods` offers by name."""
