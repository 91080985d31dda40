"""Moving between grains: aggregation, disaggregation, white noise, Buys-Ballot and random spans."""
