"""Vector autoregressions. The formulas are those of Lütkepohl (2005), chapters 2 to 4."""
