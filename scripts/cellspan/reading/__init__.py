"""One path from a file as people have it to columns of numbers and times."""
