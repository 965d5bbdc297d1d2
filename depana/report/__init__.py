"""Reports. Each format is a module with `write(files, out)`, which holds one file at a time."""
