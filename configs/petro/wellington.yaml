# Wellington KGS 1-32, Kansas: cherty carbonates, with the tops from the log file itself.
#   ppred petro --config configs/petro/wellington.yaml --out wellington
logs: ${PPRED_DATA}/logs/wellington_carbonate/Wellington_KGS-1-32-wDST2_LASv3.las
curves: {gamma_ray_corrected: GRTC}
tops:
  path: ${PPRED_DATA}/logs/wellington_carbonate/Wellington_KGS-1-32-wDST2_LASv3.las
  sheet: Tops
  columns: {name: TOPN, md: TOPT}
bad_hole: {bit_size: 7.875 in}
multimineral: [calcite, dolomite, quartz, shale, water]
output: {units: field}
