# MRIL-Prime echo trains, with the vendor's answers beside them.
#   ppred nmr --config configs/nmr/mril_echo_log.yaml --out mril
input:
  path: ${PPRED_DATA}/nmr/mril_echo_log/MRIL_ECHOA_github.xlsx
  channel: ECHOA
  echo_spacing: 0.9 ms
  # The sheet states no units. That of depth is unknown, so its numbers are kept as they are.
  units: {md: m, amplitude: p.u.}
partition:
  clay_cutoff: 4 ms      # where this vendor's effective porosity starts
  lithology: carbonate   # the vendor's bound fluid is nearest to the carbonate's spectral weights
  method: spectral
