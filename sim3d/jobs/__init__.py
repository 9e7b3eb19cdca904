"""Renders and exports in other processes: batches, workers and the cluster."""
