"""The antsynth command."""
