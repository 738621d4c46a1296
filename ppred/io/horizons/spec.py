"""What a study may say about a horizon file."""

from typing import Literal

from pydantic import Field

from ppred.io.config import FileSpec


class HorizonSpec(FileSpec):
    """A horizon, and what its file does not say about itself."""

    name: str | None = None
    """Which horizon, where the file holds several."""
    columns: dict[Literal["x", "y", "inline", "crossline", "trace", "z", "name"], str] = Field(
        default_factory=dict
    )
    """For x, y, inline, crossline, trace, z or name: its header, or its number counted from 1."""
    unit: Literal["ms", "s", "m", "ft"] | None = None
    """The unit of z: two-way time, or depth from sea level."""
    positive: Literal["down", "up"] | None = None
    """The way that z increases."""
    xy_unit: Literal["m", "ft"] | None = None
    """The unit of x and y."""
    null: float | None = None
    """A value of z that means "not picked", beside the usual -999.25, -9999 and 1e30."""
    sheet: str | None = None
    """The Excel sheet."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where a value such as 1,234 leaves it open."""
