# A study as it was typed for the release b0bda85, leaving out every key whose default has changed since.
name: block
building:
  kind: shear
  system: concrete_frame
  storeys: 3
  height: 3.9
  mass: 4.0e5
  stiffness: [2.6e8, 2.2e8, 1.6e8]
  yield_shear: [3.0e6, 2.5e6, 1.6e6]
  bays: [7.2, 7.2]
site: {code: gb50011, pga_g: 0.2, site_class: II, group: 2}
levels:
  frequent: {min_added_damping: 0.05}
  rare: {}
records: {count: 3}
schemes:
  braces: {layout: diagonal, bays: [1, 2], exponent: 0.4, coefficient: [9.0e5, 7.0e5, 4.0e5]}
  toggles: {layout: concave_toggle, reach: 6.6, exponent: 0.5, coefficient: [1.0e5, 8.0e4, 5.0e4], sway_limit: 0.1}
report: {dpi: 50}
