# Four Norwegian wells, from logs alone, with mud weights, leak-off tests and three coarse
# drill-stem pressures. Data: FORCE 2020 and the Norwegian Petroleum Directorate.
name: North Sea wells
wells:
  - name: 34/7-13
    x: 449458.44
    y: 6808466.37
    kb: 26 m
    water_depth: 282 m
    logs: ${PPRED_DATA}/pressure/north_sea_dst/34_7-13.las
    mud_weights:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
    leak_off:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_casing_and_lot.csv
      units: {md: m, leak_off: g/cm3}
      columns: {md: wlbCasingDepth}
    tops:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_formation_top.csv
      columns: {md: lsuTopDepth}
      units: {md: m}
    pressures:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_dst.csv
      columns: {md: wlbDstFromDepth, pressure: wlbDstFinShutInPress}
      units: {md: m, pressure: MPa}
  - name: 34/7-20
    x: 448299.25
    y: 6812829.08
    kb: 26 m
    water_depth: 295 m
    logs: ${PPRED_DATA}/pressure/north_sea_dst/34_7-20.las
    mud_weights:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
    leak_off:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_casing_and_lot.csv
      units: {md: m, leak_off: g/cm3}
      columns: {md: wlbCasingDepth}
    tops:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_formation_top.csv
      columns: {md: lsuTopDepth}
      units: {md: m}
  - name: 35/11-7
    x: 531912.04
    y: 6766796.52
    kb: 29 m
    water_depth: 355 m
    logs: ${PPRED_DATA}/pressure/north_sea_dst/35_11-7.las
    mud_weights:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
    leak_off:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_casing_and_lot.csv
      units: {md: m, leak_off: g/cm3}
      columns: {md: wlbCasingDepth}
    tops:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_formation_top.csv
      columns: {md: lsuTopDepth}
      units: {md: m}
    pressures:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_dst.csv
      columns: {md: wlbDstFromDepth, pressure: wlbDstBottomHolePress}
      units: {md: m, pressure: MPa}
      where: {wlbDstTestNumber: 1}  # the second repeats the first's pressure
  - name: 25/11-5
    x: 463755.93
    y: 6562934.9
    kb: 23.5 m
    water_depth: 124 m
    logs: ${PPRED_DATA}/pressure/north_sea_dst/25_11-5.las
    mud_weights:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_mud.csv
      units: {md: m, mud_weight: g/cm3}
    tops:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_formation_top.csv
      columns: {md: lsuTopDepth}
      units: {md: m}
    pressures:
      path: ${PPRED_DATA}/pressure/north_sea_dst/wellbore_dst.csv
      columns: {md: wlbDstFromDepth, pressure: wlbDstFinShutInPress}
      units: {md: m, pressure: MPa}
output: {path: out/north_sea_dst}
