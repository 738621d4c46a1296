# Schlumberger CMR bins, CBP1 to CBP8. Their T2 edges are known, so the defaults would do.
#   ppred nmr --config configs/nmr/bakken_cmr.yaml --out bakken
input:
  path: ${PPRED_DATA}/nmr/bakken_cmr/05_CMR_MRI_CMR_058LUP_9849-10520.las
  channel: CBP
  bin_edges: [0.3 ms, 1 ms, 3 ms, 10 ms, 33 ms, 100 ms, 300 ms, 1 s, 3 s]
partition:
  bound_cutoff: 33 ms
permeability:
  coates: {c: 10, minimum_bound: 0.02}
  sdr: {a: 4}
output:
  units: field
