"""One resumable pass over lateral blocks, on threads or a cluster.

The names below are imported on first use, so that reading a study does not load dask or zarr.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ppred.compute.fingerprint import fingerprint_file as fingerprint_file
    from ppred.compute.folder import OutputFolder as OutputFolder
    from ppred.compute.layout import BlockResult as BlockResult
    from ppred.compute.layout import Layout as Layout
    from ppred.compute.options import ComputeOptions as ComputeOptions
    from ppred.compute.resources import Estimate as Estimate
    from ppred.compute.resources import estimate as estimate
    from ppred.compute.resources import require_disk as require_disk
    from ppred.compute.runner import Summary as Summary
    from ppred.compute.runner import run_blocks as run_blocks
    from ppred.compute.store import open_cubes as open_cubes
    from ppred.compute.store import open_maps as open_maps

_MODULES = {
    "BlockResult": "layout",
    "ComputeOptions": "options",
    "Estimate": "resources",
    "Layout": "layout",
    "OutputFolder": "folder",
    "Summary": "runner",
    "estimate": "resources",
    "fingerprint_file": "fingerprint",
    "open_cubes": "store",
    "open_maps": "store",
    "require_disk": "resources",
    "run_blocks": "runner",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
