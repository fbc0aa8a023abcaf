"""The figures of the report, a file for each kind of evidence."""
