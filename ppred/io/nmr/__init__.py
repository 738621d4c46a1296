"""Echo trains, laboratory decays and vendors' T2 bins, found in logs and tables."""
