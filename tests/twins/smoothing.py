"""Exponential smoothing and Theta in their textbook forms, a value at a time."""

import numpy as np


def ets_predictions(model, values):
    """By the weighted averages of Holt and Winters, where the kernel corrects by errors."""
    form = model["form"]
    alpha = model["alpha"]
    holt_beta = model["beta"] / alpha
    phi = model["phi"] if form["is_damped"] else 1.0
    level = model["level"]
    trend = model["trend"]
    seasons = list(model["seasons"])
    predictions = []
    for value in values:
        if form["trend"] == "mul":
            damped = trend**phi
            expected = level * damped
        else:
            damped = phi * trend
            expected = level + damped
        season = seasons.pop(0) if form["season"] else 0.0
        is_factor = form["season"] == "mul"
        predictions.append(expected * season if is_factor else expected + season)
        if np.isnan(value):
            value = predictions[-1]

        adjusted = value / season if is_factor else value - season
        new_level = alpha * adjusted + (1 - alpha) * expected
        growth = new_level / level if form["trend"] == "mul" else new_level - level
        if form["trend"]:
            trend = holt_beta * growth + (1 - holt_beta) * damped
        level = new_level
        if form["season"]:
            is_updated = form["divisor"] == "updated"
            base = level if is_updated else expected
            weight = model["gamma"] / (1 - alpha) if is_updated else model["gamma"]
            seen = value / base if is_factor else value - base
            seasons.append(weight * seen + (1 - weight) * season)
    return np.array(predictions)


def theta_predictions(model, values):
    """With the line fitted afresh at each value, and the level as a weighted sum."""
    alpha = model["alpha"]
    seen = []
    predictions = []
    for value in values:
        t = len(seen)
        slope, intercept = np.polyfit(np.arange(1, t + 1), seen, 1) if t > 1 else (0, model["mean"])
        weights = alpha * (1 - alpha) ** np.arange(t)[::-1]
        level = (1 - alpha) ** t * model["level"] + weights @ seen
        drift = (1 - alpha) ** t * intercept + (1 - (1 - alpha) ** (t + 1)) / alpha * slope
        predictions.append(level + model["share"] * drift)
        seen.append(predictions[-1] if np.isnan(value) else value)
    return np.array(predictions)
