"""The benchmark: planners side by side on Downward Lab."""
