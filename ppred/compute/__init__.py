"""One resumable pass over lateral blocks, on threads or a cluster."""
