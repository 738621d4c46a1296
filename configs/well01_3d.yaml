# A 3D cube that starts at 999 ms, with one well in feet and no pressures, so the run is
# uncalibrated. The field and the data's owner are not stated.
name: WELL-01 cube
seismic: ${PPRED_DATA}/seismic/well01_3d/SEISMIC3D.sgy
site: {water_depth: 50 m}  # assumed: the data do not give it
wells:
  - name: WELL-01
    x: 2002
    y: 2378
    kb: 92 ft
    logs: ${PPRED_DATA}/seismic/well01_3d/WELL-01_logs.las
    checkshot:
      path: ${PPRED_DATA}/seismic/well01_3d/WELL-01_logs.las
      columns: {twt: CHKS}
      top: 3200 ft  # unphysical above
output: {path: out/well01_3d}
