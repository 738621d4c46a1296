# MRIL bins, P1 to P8, in a file that holds the conventional logs too.
#   ppred nmr --config configs/nmr/gulf_mril_bins.yaml --out gulf
input:
  path: ${PPRED_DATA}/nmr/gulf_mril_bins/CHEVRON.LAS
  channel: P
  bin_range: [4 ms, 512 ms]   # the tool's convention; the file does not say
# With no cutoff given, the one that reproduces the file's MBVI is taken: the top of the third bin.

# An illustration: the file gives neither Rw nor the temperature.
temperature: 150 degF
dual_water:
  water_resistivity: 0.03 ohm.m
  resistivity: ILD
output:
  units: field
