"""What the models of exponential smoothing share."""
