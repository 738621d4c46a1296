"""What the log equations accept."""

from typing import Any, TypeAlias

Values: TypeAlias = Any
"""A number, a numpy array or a DataArray. An equation gives back the kind that it was given."""
