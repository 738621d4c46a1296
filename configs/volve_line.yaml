# Volve, North Sea: a crooked 2D line, a depth velocity cube, four deviated wells, and 15
# pressures in one of them. Data: Equinor and the Volve licence partners.
name: Volve line
seismic: ${PPRED_DATA}/seismic/volve_line/volve10r12-full-twt-arb.sgy
velocity:
  path: ${PPRED_DATA}/seismic/volve_line/volve10-migvel-depth-sub3d.sgy
  kind: interval
  domain: depth  # its text header says time
site: {water_depth: 91.1 m}
wells:
  - name: F-4
    x: 435049.831
    y: 6478560.825
    kb: 54.9 m
    logs: ${PPRED_DATA}/seismic/volve_line/wells/F-4.las
    deviation: ${PPRED_DATA}/seismic/volve_line/paths/F-4_path.txt
    tops:
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m}
    checkshot:  # the operator's times at the tops
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m, twt: ms}
    pressures: ${PPRED_DATA}/seismic/volve_line/F-4_mdt_pressures.csv
  - name: F-12
    x: 435050.21
    y: 6478566.22
    kb: 54.9 m
    logs: ${PPRED_DATA}/seismic/volve_line/wells/F-12.las
    deviation: ${PPRED_DATA}/seismic/volve_line/paths/F-12_path.txt
    tops:
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m}
    checkshot:  # the operator's times at the tops
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m, twt: ms}
  - name: F-15A
    x: 435053.552
    y: 6478560.355
    kb: 54.9 m
    logs: ${PPRED_DATA}/seismic/volve_line/wells/F-15A.las
    deviation: ${PPRED_DATA}/seismic/volve_line/paths/F-15A_path.txt
    tops:
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m}
    checkshot: ${PPRED_DATA}/seismic/volve_line/checkshots/checkshot_15_9_F_15A.txt
    group: F-15
  - name: F-15C
    x: 435053.552
    y: 6478560.355
    kb: 54.9 m
    logs: ${PPRED_DATA}/seismic/volve_line/wells/F-15C.las
    deviation: ${PPRED_DATA}/seismic/volve_line/paths/F-15C_path.txt
    tops:
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m}
    checkshot:  # the operator's times at the tops
      path: ${PPRED_DATA}/seismic/volve_line/Volve_well_picks_modified.csv
      units: {md: m, twt: ms}
    group: F-15
stages:
  # The Utsira sand, a regional aquifer, is hydrostatic down to its base, 900 m below the seabed.
  normal_trend: {base: 900 m}
output: {path: out/volve_line}
