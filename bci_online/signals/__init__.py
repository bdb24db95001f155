"""What every part needs of a signal: its channels and their names, filters, and finding lost samples."""
