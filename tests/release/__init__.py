"""What a release did, kept as tests. README.md explains the record and how to change it."""
