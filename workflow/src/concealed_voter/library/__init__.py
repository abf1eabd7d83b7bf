"""The public functions that join several of the layers below."""
