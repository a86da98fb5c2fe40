# A study to start from. Edit it, then run `dampflow check` and `dampflow run` in this folder.
# Units are SI: m, kg, N, s. A per-storey value is one number, or a list from the ground up.
# Paths are relative to this file. The project's config/README.md explains every key.
name: my-building        # results go to results/my-building/
language: en             # of the report: en or zh

building:
  kind: shear            # shear, frame (`dampflow init DIR --example toggle9`) or modal
  table: storeys.csv     # CSV or XLSX: each storey's height, mass, stiffness and, if it yields, yield shear
  # hardening: 0.05      # post-yield stiffness over the initial one
  bays: [7.2, 7.2]       # widths; they set the slope of braces and the room for toggles
  damping_ratio: 0.04
  system: steel          # takes GB 50011's drift limits: steel, concrete_frame, frame_wall or wall

site: {code: gb50011, pga_g: 0.20, site_class: II, group: 2}   # or eurocode8, asce7, or your own table

levels:                  # PGA and spectrum come from the site
  frequent: {min_added_damping: 0.10}
  rare: {max_drift: 1/100}   # stricter than the code's 1/50

records:
  sources: [builtin]     # 100 PEER records. Yours: [records], [peer.zip] or [{path: a.txt, dt: 0.02, unit: g}]
  count: 7               # the set that best fits the spectrum and passes the code's rules; or use: [names]
  scaling: pga           # pga, sa_t1, least_squares or none

optimize:                # where damping does most good; leave it out to distribute by storey shear
  total: 2.0e7           # N·s/m, as horizontal linear damping; or max_drift, to find the least total
  max_per_storey: 5.0e6

schemes:                 # each is designed, checked, and compared with the bare building
  braces:
    layout: diagonal     # horizontal, diagonal, convex_toggle or concave_toggle
    bays: [1, 2]         # each may take one damper
    exponent: 0.3        # α in F = C·v^α
    coefficient: cheapest   # the least price that meets the targets; or sized, optimized, uniform, or each storey's C
    # Each brace gets a real section, and the checks must hold with dampers 15% under and over their nominal C.
    reserve: 0.01        # leave 1% of each limit unused, so that another program's analysis passes it too
    sizes: 3             # at most three damper types
  # toggles: {layout: concave_toggle, bays: [1, 2], reach: 6.6, exponent: 0.5, coefficient: cheapest}
