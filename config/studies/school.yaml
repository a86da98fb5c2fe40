# A six-storey concrete school on GB 50011, 43.2 m by 18 m. Its stair bay stiffens the west end, so the floors turn
# and the east end drifts most. The building is invented. So are the limits on floor acceleration and the drift limits
# at the two stronger levels: take yours from the rules for buildings that must stay in use.
# docs/buildings.md explains the study.
name: school
building:
  kind: shear3d
  system: concrete_frame
  storeys: 6
  height: [4.2, 3.9, 3.9, 3.9, 3.9, 3.9]
  mass: [1.08e6, 1.02e6, 1.02e6, 1.02e6, 1.02e6, 0.86e6]
  plan: [43.2, 18.0]
  mass_centre: [21.6, 8.6]
  damping_ratio: 0.05
  lines:               # each stands for the frames near it; N/m and N, from the ground up
    south:
      {direction: x, at: 0.0, stiffness: [4.8e8, 4.3e8, 4.0e8, 3.7e8, 3.3e8, 2.7e8],
       yield_shear: [7.6e6, 7.0e6, 6.4e6, 5.5e6, 4.3e6, 2.8e6]}
    north:
      {direction: x, at: 18.0, stiffness: [4.2e8, 3.8e8, 3.5e8, 3.2e8, 2.9e8, 2.4e8],
       yield_shear: [6.8e6, 6.3e6, 5.7e6, 4.9e6, 3.9e6, 2.5e6]}
    west:
      {direction: y, at: 0.0, stiffness: [3.6e8, 3.2e8, 3.0e8, 2.8e8, 2.5e8, 2.0e8],
       yield_shear: [5.4e6, 5.0e6, 4.5e6, 3.9e6, 3.1e6, 2.0e6]}
    middle:
      {direction: y, at: 21.6, stiffness: [3.4e8, 3.1e8, 2.9e8, 2.6e8, 2.4e8, 1.9e8],
       yield_shear: [5.5e6, 5.1e6, 4.6e6, 4.0e6, 3.1e6, 2.0e6]}
    east:
      {direction: y, at: 43.2, stiffness: [2.2e8, 2.0e8, 1.8e8, 1.7e8, 1.5e8, 1.3e8],
       yield_shear: [3.8e6, 3.5e6, 3.2e6, 2.8e6, 2.2e6, 1.4e6]}
site: {code: gb50011, pga_g: 0.20, site_class: II, group: 2}
levels:
  frequent: {max_drift: 1/550, max_floor_acceleration: 1.5}
  design: {max_drift: 1/240, max_floor_acceleration: 3.2}
  rare: {max_drift: 1/105, max_floor_acceleration: 5.0}
records: {sources: [builtin], count: 7}          # seven pairs
optimize:
  total: 1.2e8         # N s/m, shared among the schemes' places and storeys
  max_per_storey: 1.5e7
schemes:
  braces:              # the least price, with designed braces and dampers within ±15% of their nominal C
    layout: diagonal
    exponent: 0.4
    coefficient: cheapest
    sizes: 3
    count: 2           # at most, in each storey of a place
    places:
      south: {direction: x, at: 0.0, width: 7.2}
      north: {direction: x, at: 18.0, width: 7.2}
      west: {direction: y, at: 0.0, width: 7.5}
      east: {direction: y, at: 43.2, width: 7.5}
