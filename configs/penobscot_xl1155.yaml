# Penobscot, offshore Nova Scotia: a crossline and one long well, with no checkshot and no
# pressures. Data: Nova Scotia Department of Energy and CNSOPB, distributed by dGB.
name: Penobscot crossline 1155
seismic: ${PPRED_DATA}/seismic/penobscot_xl1155/penobscot_xl1155.sgy
site: {water_depth: 451 ft, water_velocity: 1480 m/s}
subset: {twt: [0 s, 3.2 s]}  # the well ends at 2.8 s, and there is no other velocity
wells:
  - name: L-30
    inline: 1190
    crossline: 1155
    kb: 99 ft
    water_depth: 451 ft
    logs: ${PPRED_DATA}/seismic/penobscot_xl1155/L-30.las
    tops: ${PPRED_DATA}/seismic/penobscot_xl1155/L-30_tops.txt
output: {path: out/penobscot_xl1155}
