# A Bakken well: carbonates, anhydrite, salt, siltstone and shale, from five logs in three files.
#   ppred petro --config configs/petro/bakken.yaml --out bakken
logs:
  - ${PPRED_DATA}/logs/bakken/02_TCOMBO_AIG-CND_MAIN_AIT_TLD_MCFL_CNL_046PUP_7700-10520.las
  - ${PPRED_DATA}/logs/bakken/04_SONIC_AIG-CND-SON3_Bakken_PNS_Final_Data_7660-10539.las
  - path: ${PPRED_DATA}/logs/bakken/01_NGS_NGS_MAIN_AIT_TLD_MCFL_CNL_046PUP_2062-10520.las
    top: 7700 ft
multimineral:
  components: [calcite, dolomite, quartz, anhydrite, shale, water]
  logs: [density, neutron, sonic, photoelectric, gamma_ray]
porosity: [multimineral, weighted, raymer]   # the organic shales' kerogen passes for pores
output:
  units: field
  details: [{top: 10020 ft, base: 10300 ft}]
