"""Tables as people save them, in CSV or Excel: tests, pressure logs and depth profiles."""
