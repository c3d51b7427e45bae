"""The element classes that users hold."""
