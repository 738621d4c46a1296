# Volve, from logs alone. The tests span little depth, and most follow years of production and
# injection. Data: Equinor and the Volve licence partners; mud weights, the Norwegian Petroleum
# Directorate.
name: Volve wells
site: {water_depth: 91.1 m}
wells:
  - name: 19BT2
    x: 437506.0
    y: 6477887.5
    kb: 25 m
    water_depth: 81 m
    group: "19"
    logs:
      path: ${PPRED_DATA}/pressure/volve_wells/wells/19BT2_vsp_calibrated.las
      ranges: {DT: {top: 2196 m}, RHOB: {top: 3194 m}}  # smooth fill above
    deviation:  # there is no survey, but the log has a vertical depth
      path: ${PPRED_DATA}/pressure/volve_wells/wells/19BT2_vsp_calibrated.las
      columns: {md: DEPT, tvdss: TVD}
    checkshot:
      path: ${PPRED_DATA}/pressure/volve_wells/checkshots/checkshot_15_9_19BT2.txt
      units: {tvdss: m, twt: ms}
    pressures:
      path: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
      top: 4000 m  # the Ty Formation above is drawn down
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
    mud_weights:
      path: ${PPRED_DATA}/pressure/volve_wells/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
      where: {wlbName: 15/9-19 B}
  - name: 19A
    x: 437506.0
    y: 6477887.5
    kb: 25 m
    water_depth: 81 m
    group: "19"
    logs:
      path: ${PPRED_DATA}/pressure/volve_wells/wells/19A_vsp_calibrated.las
      ranges: {DT: {top: 2135 m}, RHOB: {top: 2222 m}}  # smooth fill above
    deviation:
      path: ${PPRED_DATA}/pressure/volve_wells/paths/19A_path.txt
      columns: {md: 1, inclination: 2, azimuth: 3}
      units: {md: m}
    checkshot:
      path: ${PPRED_DATA}/pressure/volve_wells/checkshots/checkshot_15_9_19A.txt
      units: {tvdss: m, twt: ms}
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
    mud_weights:
      path: ${PPRED_DATA}/pressure/volve_wells/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
  - name: F-1
    x: 435046.488
    y: 6478566.687
    kb: 54.9 m
    group: F-1
    logs: ${PPRED_DATA}/pressure/volve_wells/wells/F-1.las
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-1_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-1A
    x: 435046.488
    y: 6478566.687
    kb: 54.9 m
    group: F-1
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-1A_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-1B
    x: 435046.488
    y: 6478566.687
    kb: 54.9 m
    group: F-1
    logs: ${PPRED_DATA}/pressure/volve_wells/wells/F-1B.las
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-1B_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-1C
    x: 435046.488
    y: 6478566.687
    kb: 54.9 m
    group: F-1
    logs: ${PPRED_DATA}/pressure/volve_wells/wells/F-1C.las
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-1C_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-11A
    x: 435049.095
    y: 6478568.172
    kb: 54.9 m
    group: F-11
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-11A_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-11T2
    x: 435049.095
    y: 6478568.172
    kb: 54.9 m
    group: F-11
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-11T2_path.txt
    pressures: ${PPRED_DATA}/pressure/volve_wells/pressures.csv
    checkshot: ${PPRED_DATA}/pressure/volve_wells/checkshots/checkshot_15_9_F_11T2.ASC
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
  - name: F-14
    x: 435052.438
    y: 6478562.31
    kb: 54.9 m
    logs: ${PPRED_DATA}/pressure/volve_wells/wells/F-14.las
    deviation: ${PPRED_DATA}/pressure/volve_wells/paths/F-14_path.txt
    tops:
      path: ${PPRED_DATA}/pressure/volve_wells/Volve_well_picks_modified.csv
      units: {md: m}
output: {path: out/volve_wells}
