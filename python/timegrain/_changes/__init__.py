"""Change points: the single tests, the search for several, the monitor and the report."""
