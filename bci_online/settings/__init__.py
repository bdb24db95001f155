"""The settings: what they are, reading users' files, and saving them."""
