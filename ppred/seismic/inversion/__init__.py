"""Four inversions of post-stack amplitudes to acoustic impedance.

Each is a frozen operator, called as `operator(data, background)` on float32 arrays of shape
(rows, columns, samples). `data` is scaled to the wavelet; `background` and the result are
ln impedance. A NaN sample gives no data, and a trace that is all NaN comes back as NaN.
`operator.halo` is the number of neighbouring traces that it needs on each side.
"""

from ppred.seismic.inversion.band_limited import BandLimited
from ppred.seismic.inversion.coloured import Coloured, coloured_operator
from ppred.seismic.inversion.forward import forward_matrix
from ppred.seismic.inversion.model_based import ModelBased
from ppred.seismic.inversion.sparse_spike import SparseSpike

__all__ = [
    "BandLimited",
    "Coloured",
    "ModelBased",
    "SparseSpike",
    "coloured_operator",
    "forward_matrix",
]
