"""Sample correlations. They stand below `stattools`, which exports them, since models use them."""
