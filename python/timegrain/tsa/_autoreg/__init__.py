"""The parts of `ar_model.AutoReg`, from its regressors up to its results."""
