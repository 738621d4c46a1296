# F3, Dutch North Sea: an inline whose well ties poorly, and no pressures.
# Data: TNO and dGB Earth Sciences.
name: F3 inline 362
seismic: ${PPRED_DATA}/seismic/f3_inline362/f3_inline362.sgy
site: {water_depth: 40 m}  # assumed: the data do not give it
wells:
  - name: F02-1
    x: 606554
    y: 6080126
    kb: 30 m
    logs: ${PPRED_DATA}/seismic/f3_inline362/wells/Lasfiles/F02-1_logs.las
    deviation:
      path: ${PPRED_DATA}/seismic/f3_inline362/wells/Track/F02-1.track
      units: {md: m}
    checkshot:
      path: ${PPRED_DATA}/seismic/f3_inline362/wells/Checkshot/F02-1_TD.txt
      columns: {md: 1, twt: 2}
      units: {md: m, twt: s}
    tops:
      path: ${PPRED_DATA}/seismic/f3_inline362/wells/Tops/F3-well-markers.xls
      units: {md: m}
output: {path: out/f3_inline362}
