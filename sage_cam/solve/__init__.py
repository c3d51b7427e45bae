"""The algorithms: functions from a model to a result."""
