"""A file for each page. A page shows things and reports clicks; `flow` decides where they lead."""
