"""A result folder: its trials, its winners, its CAD files and its dashboard."""
