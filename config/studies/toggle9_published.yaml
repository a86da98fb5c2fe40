# Paper B's own final designs (its tables 5 to 7), analysed as given. Bays, masses and connection stiffness are
# calibrated to its first mode and its diagonal scheme, and to neither toggle scheme. Strengths are assumed.
# The coefficients are read as the totals of each storey's mirrored pair. Links and braces are taken as rigid.
name: toggle9_published
building:
  kind: frame
  storeys: 9
  height: 3.96
  mass: [160000, 160000, 160000, 160000, 160000, 160000, 160000, 160000, 179000]
  bays: [7.2, 7.2, 7.2]
  damping_ratio: 0.02
  elastic_modulus: 2.06e11
  plasticity: hinge
  gravity: true
  shear_strain: true
  columns:
    - {section: H400x400x45x70, yield_strength: 345e6}
  beams:
    - {section: H800x300x14x22, yield_strength: 345e6}
  connections: {stiffness: 4.8e8, yield_moment: 2.0e6, hardening: 0.1}   # N m/rad, N m
site: {code: gb50011, pga_g: 0.30, site_class: III, group: 2}
levels:
  frequent: {max_drift: 1/300, min_added_damping: 0.13}
  rare: {max_drift: 1/60, min_added_damping: 0.07}
records: {sources: [builtin], use: [RSN169_H-DLT262, RSN169_H-DLT352], scaling: pga}   # the one of its three that is built in
rules: {damping_measure: time_varying}   # the paper's measure
schemes:
  concave:
    layout: concave_toggle
    bays: [1, 2]
    reach: 7.2
    link_rigidity: rigid
    exponent: 0.5
    brace_stiffness: rigid
    property_bounds: none
    coefficient: [205548, 205548, 205548, 205548, 56921, 56921, 56921, 56921, 0]   # 6.5 and 1.8 kN/(mm/s)^0.5
    lower_link: [2.7863, 2.7686, 2.7677, 2.7757, 2.7811, 2.7897, 2.8009, 2.806, null]
    angle_deg: [36.9756, 38.9671, 39.0765, 38.0953, 37.5008, 36.6505, 35.6473, 35.2328, null]
  convex:
    layout: convex_toggle
    bays: [1, 2]
    rise: 1.8
    reach: 7.2
    link_rigidity: rigid
    exponent: 0.5
    brace_stiffness: rigid
    property_bounds: none
    coefficient: [442719, 442719, 442719, 442719, 205548, 205548, 205548, 205548, 0]   # 14 and 6.5
    lower_link: [1.7715, 1.7942, 1.7974, 1.7704, 1.7385, 1.7041, 1.6774, 1.6617, null]
    angle_deg: [5.2298, 4.7361, 4.6687, 5.2544, 5.9878, 6.8307, 7.5263, 7.9541, null]
  diagonal:
    layout: diagonal
    bays: [1, 2]
    exponent: 0.5
    brace_stiffness: rigid
    property_bounds: none
    coefficient: [1581139, 1581139, 1581139, 1581139, 316228, 316228, 316228, 316228, 0]   # 50 and 10
