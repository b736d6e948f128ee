"""The search: samplers, workers, and the loop that joins them to the stored trials."""
