# Five storeys of heavily loaded columns, whose axial force takes away much of their plastic moment.
name: share_axial
building:
  kind: frame
  storeys: 5
  height: 4.0
  mass: 2.4e5
  bays: [9, 9]
  damping_ratio: 0.03
  columns: [{section: H400x400x13x21, yield_strength: 345e6}]
  beams: [{section: H700x300x13x24, yield_strength: 345e6}]
levels:
  rare: {pga: 4.0, max_drift: 1/50}
records: {use: [RSN725_B-POE360], pool: 0}
rules: {max_damper_share: 0.6}
report: {dpi: 50}
schemes:
  d: {layout: diagonal, bays: [1], storeys: 1-4, exponent: 0.4, coefficient: 2.0e6, brace_stiffness: 3.0e8}
