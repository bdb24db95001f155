"""The scripts behind docs/measured.md. Tests may import from here, and nothing here imports a test."""
