format: 1
name: coagulation
about: A cascade of 23 species ignites at an injured wall, and the fibrin that it makes thickens the flowing blood
source: Bodnar and Sequeira, Comput. Math. Methods Med. 9:83-104 (2008), doi:10.1080/17486700701852784

units: { length: um, time: s, concentration: nM, pressure: Pa }

# All values are the paper's, except those marked as ours.
parameters:
  TF: { value: 0.25 nM, range: [0, 1], about: Tissue factor with VIIa on the injury }
  U: { value: 31 mm/s, range: [2, 200], about: Mean speed of the blood in the vessel }
  ATIII0: { value: 2410 nM, range: [500, 5000], about: Antithrombin in fresh blood }
  I0: { value: 7000 nM, range: [500, 12000], about: Fibrinogen }
  II0: { value: 1400 nM, range: [100, 3000], about: Prothrombin }
  m_max: { value: 100, range: [1, 300], about: How many times as viscous a clot is as blood without fibrin }
  C_clot: { value: 1000 nM, range: [200, 4000], about: Fibrin that makes a clot }
  XIIa: { value: 375 nM, range: [0, 1000], about: Factor XIIa on the injury }
  ENDO: { value: 2e9 cells/m^2, about: Endothelial cells that release tPA }
  R: { value: 3.1 mm, about: "Radius of the vessel, and half the length of the injury" }
  L: { value: 3.1 mm, about: Turns the rates at the injury into fluxes }

  # The rest of fresh blood
  V0: 20 nM
  VIII0: 0.7 nM
  IX0: 90 nM
  X0: 170 nM
  XI0: 30 nM
  PC0: 60 nM
  PLS0: 2180 nM
  TFPI0: 2.5 nM
  L1AT0: 45000 nM
  L2AP0: 105 nM
  tPA0: 0.08 nM
  primed: { value: 0.001, about: "Active I, II, V, VIII, IX and X in fresh blood, as a share of the inactive form" }

  # Activation
  k1: 3540 /min
  K1M: 3160 nM
  k2: 1344 /min
  K2M: 1060 nM
  k5: 27 /min
  K5M: 140.5 nM
  k8: 194.4 /min
  K8M: 112000 nM
  k9: 11 /min
  K9M: 160 nM
  k10: 2391 /min
  K10M: 160 nM
  k11: 0.0078 /min
  K11M: 50 nM
  kPC: 39 /min
  KPCM: 3190 nM
  kPLA: 12 /min
  KPLAM: 18 nM
  KdZ: 0.56 nM
  KdW: 0.1 nM

  # Decay and inhibition
  h1: 1500 /min
  H1M: 250000 nM
  h5: 0.17 /min
  hC5: 10.5 /min
  HC5M: 14.6 nM
  h8: 0.222 /min
  hC8: 10.2 /min
  HC8M: 14.6 nM
  h2: 0.714 /(nM min)
  h9: 0.0162 /(nM min)
  h10: 0.347 /(nM min)
  h11A: 1.6e-3 /(nM min)
  h11L: 1.3e-5 /(nM min)
  hTFPI: 0.48 /(nM min)
  hPC: 6.6e-7 /(nM min)
  hPLA: 0.096 /(nM min)

  # At the injury
  k79: 32.4 /min
  K79M: 24 nM
  k710: 103 /min
  K710M: 240 nM
  f11: 0.034 /min
  F11M: 2000 nM
  kC: 6.52e-13 nM m^2/min
  kIIa: 9.27e-12 m^2/min
  kIa: 5.059e-18 m^2/min

  # Blood
  mu_0: 0.16 Pa s
  mu_inf: 0.0036 Pa s
  lam: 8.2 s
  a: 1.23
  b: 0.64
  rho: { value: 1050 kg/m^3, about: Density (ours) }

  wall_cell: { value: 1.5 um, about: Height of the voxels on the wall (ours) }
  growth: { value: 0.22, about: By this share each voxel is higher than the one below (ours) }
  end_cell: { value: 120 um, about: Length of the voxels at the ends of the injury (ours) }

definitions:
  Z: VIIIa * IXa / KdZ # tenase
  W: Va * Xa / KdW # prothrombinase
  thickening: 1 + (m_max - 1) * min(Ia / C_clot, 1)

  # The wall shear rate G of developed flow in the vessel, from U / R = (G / 3) (1 - the mean of (tau / tau_wall)^3
  # over shear rates up to G). The mean is taken at two Gauss points, for an estimate g of G.
  g: 4.4 * U / R
  tau_low: 0.2113 * modified_cross(0.2113 * g, mu_0, mu_inf, lam, b, a)
  tau_high: 0.7887 * modified_cross(0.7887 * g, mu_0, mu_inf, lam, b, a)
  G: 3 * U / R / (1 - (tau_low^3 + tau_high^3) / (2 * modified_cross(g, mu_0, mu_inf, lam, b, a)^3))

  # The blood that arrives holds a little fibrin, so at the same speed it pulls harder.
  pull: G * modified_cross(G, mu_0, mu_inf, lam, b, a) * at(thickening, R / 8, 0)

  length: 12 / 3.1 * R
  height: 400 um
  injury_start: R / 2
  injury_end: injury_start + 2 * R
  centre: injury_start + R

# The layer of blood on the wall of the vessel.
domain:
  size: [length, height]
  grid:
    - spacing: end_cell + 2 * growth * min(abs(x - injury_start), abs(x - injury_end))
    - spacing: wall_cell + growth * y
  patches:
    injury: { wall: ymin, where: x > injury_start and x < injury_end }

time: { step: 1, end: 300, record: 1 }

flow:
  equations: stokes
  steady: true
  viscosity: thickening * modified_cross(flow.shear_rate, mu_0, mu_inf, lam, b, a)
  solve_change: 20 %
  # The strip is open, so a clot lifts the flow out of it. The blood above pulls with the vessel's wall shear stress.
  boundaries:
    xmin: outlet
    xmax: outlet
    ymax: { outlet: { shear: pull } }

every_field: { unit: nM, advection: flow, upwinding: exponential, inflow: initial, tolerance: 1e-2 }

fields:
  Ia: { about: Fibrin, initial: primed * I0, diffusion: 24.7 }
  IIa: { about: Thrombin, initial: primed * II0, diffusion: 64.7 }
  Va: { initial: primed * V0, diffusion: 38.2 }
  VIIIa: { initial: primed * VIII0, diffusion: 39.2 }
  IXa: { initial: primed * IX0, diffusion: 62.7 }
  Xa: { initial: primed * X0, diffusion: 73.7 }
  XIa: { diffusion: 50 }
  APC: { about: Activated protein C, diffusion: 55 }
  PLA: { about: Plasmin, diffusion: 49.3 }
  tPA: { about: Tissue plasminogen activator, initial: tPA0, diffusion: 52.8 }
  ATIII: { about: Antithrombin, initial: ATIII0, diffusion: 55.7 }
  I: { about: Fibrinogen, initial: I0, diffusion: 31 }
  II: { about: Prothrombin, initial: II0, diffusion: 52.1 }
  V: { initial: V0, diffusion: 56.3 }
  VIII: { initial: VIII0, diffusion: 31.2 }
  IX: { initial: IX0, diffusion: 56.3 }
  X: { initial: X0, diffusion: 56.3 }
  XI: { initial: XI0, diffusion: 39.7 }
  PC: { about: Protein C, initial: PC0, diffusion: 54.4 }
  PLS: { about: Plasminogen, initial: PLS0, diffusion: 48.1 }
  TFPI: { about: Tissue factor pathway inhibitor, initial: TFPI0, diffusion: 63 }
  L1AT: { about: Antitrypsin, initial: L1AT0, diffusion: 58.2 }
  L2AP: { about: Antiplasmin, initial: L2AP0, diffusion: 52.5 }

reactions:
  - { reaction: IX -> IXa, rate: k9 * XIa * IX / (K9M + IX) }
  - { reaction: VIII -> VIIIa, rate: k8 * IIa * VIII / (K8M + VIII) }
  - { reaction: V -> Va, rate: k5 * IIa * V / (K5M + V) }
  - { reaction: X -> Xa, rate: k10 * Z * X / (K10M + X) }
  - { reaction: II -> IIa, rate: k2 * W * II / (K2M + II) }
  - { reaction: I -> Ia, rate: k1 * IIa * I / (K1M + I) }
  - { reaction: XI -> XIa, rate: k11 * IIa * XI / (K11M + XI) }
  - { reaction: PC -> APC, rate: kPC * IIa * PC / (KPCM + PC) }
  - { reaction: PLS -> PLA, rate: kPLA * tPA * PLS / (KPLAM + PLS) }

  - { reaction: VIIIa -> nothing, forward: h8 }
  - { reaction: VIIIa -> nothing, rate: hC8 * APC * VIIIa / (HC8M + VIIIa) }
  - { reaction: Va -> nothing, forward: h5 }
  - { reaction: Va -> nothing, rate: hC5 * APC * Va / (HC5M + Va) }
  - { reaction: Ia -> nothing, rate: h1 * PLA * Ia / (H1M + Ia) }

  - { reaction: IXa + ATIII -> nothing, forward: h9 }
  - { reaction: Xa + ATIII -> nothing, forward: h10 }
  - { reaction: IIa + ATIII -> nothing, forward: h2 }
  - { reaction: XIa + ATIII -> nothing, forward: h11A }
  - { reaction: XIa + L1AT -> nothing, forward: h11L }
  - { reaction: Xa + TFPI -> nothing, forward: hTFPI }
  - { reaction: APC + L1AT -> nothing, forward: hPC }
  - { reaction: PLA + L2AP -> nothing, forward: hPLA }

  - { reaction: IX -> IXa, wall: injury, rate: L * k79 * TF * IX / (K79M + IX) }
  - { reaction: X -> Xa, wall: injury, rate: L * k710 * TF * X / (K710M + X) }
  - { reaction: XI -> XIa, wall: injury, rate: L * f11 * XIIa * XI / (F11M + XI) }
  - { reaction: nothing -> tPA, wall: injury, rate: L * ENDO * (kC + kIIa * exp(-134.8 /min * t) * IIa + kIa * Ia) }

observables:
  wall_Ia: { value: "at(Ia, centre, 0)", about: Fibrin at the centre of the injury }
  wall_IIa: { value: "at(IIa, centre, 0)", about: Thrombin there }
  thickness:
    about: Of the clot there
    value: if(wall_Ia > C_clot, zero_along(if(y < height, Ia, 0) - C_clot, centre, 0, centre, height), 0)
  tail:
    about: How far the clot reaches past the injury, along the wall
    value: if(wall_Ia > C_clot, max(0, zero_along(if(x < length, Ia, 0) - C_clot, centre, 0, length, 0) - R), 0)

look:
  field: Ia

variants:
  stirred:
    about: A well-mixed film, 25 um thick, on an injured wall
    definitions: { pull: null }
    domain:
      size: [L / 124]
      grid: [1]
      patches: { injury: { wall: xmin, where: null, values: voxel } }
    flow: null
    every_field: { advection: null, upwinding: null, inflow: null, tolerance: null }
    observables: { wall_Ia: { value: mean(Ia) }, wall_IIa: { value: mean(IIa) }, thickness: null, tail: null }

  still: &still
    about: Plasma at rest on an injured wall
    parameters: { wall_cell: 1, growth: 0.1 }
    definitions: { length: 1 mm, pull: null }
    domain:
      size: [length]
      grid: [{ spacing: wall_cell + growth * x }]
      patches: { injury: { wall: xmin, where: null } }
    flow: null
    every_field: { advection: null, upwinding: null, inflow: null, tolerance: 1e-3 }
    observables:
      wall_Ia: { value: "mean_on(Ia, injury)" }
      wall_IIa: { value: "mean_on(IIa, injury)" }
      thickness: { value: "if(wall_Ia > C_clot, zero_along(if(x < length, Ia, 0) - C_clot, 0, length), 0)" }
      tail: null

  coarse:
    <<: *still
    about: The same on equal voxels, of which the first stands for the wall
    parameters: { wall_cell: 25 }
    domain:
      size: [length]
      grid: [{ spacing: wall_cell }]
      patches: { injury: { wall: xmin, where: null, values: voxel } }

  strip:
    about: A fixed shear flow over an injured floor, read in the last voxel on the wall
    parameters: { wall_cell: 2.5, growth: 0 }
    definitions: { height: 150 um, centre: R * 23 / 24, pull: null }
    domain:
      size: [R, height]
      grid: [12, { spacing: wall_cell + growth * y }]
      patches: { injury: { where: null, values: voxel } }
    flow: null
    every_field: { advection: [G * y, 0] }
    observables:
      wall_Ia: { about: Fibrin at the end of the injury }
      tail: null

  pipe:
    about: Blood without fibrin in the whole vessel
    <<: &vessel
      time: { end: 1 }
      every_field: null
      fields: null
      reactions: null
      look: null
      definitions: { thickening: 1, Z: null, W: null }
      flow:
        solve_change: null
        boundaries: { xmin: { inlet: { mean: U } }, ymin: symmetry, ymax: wall }
      observables:
        { wall_Ia: null, wall_IIa: null, thickness: null, tail: null,
          stress: "at(flow.wall_shear, 7 * R, R)",
          wall_shear_rate: "stress / at(flow.viscosity, 7 * R, R)",
          pressure_gradient: { value: "(at(flow.pressure, 6 * R, 0) - at(flow.pressure, 8 * R, 0)) / (2 * R)", unit: Pa/m },
          peak_to_mean: "at(flow.x, 7 * R, 0) / U" }
    domain: { size: [10 * R, R], grid: [20, 48], geometry: axisymmetric, patches: null }

  channel:
    about: The same between two plates that are 2 R apart
    <<: *vessel
    domain: { size: [10 * R, R], grid: [20, 48], patches: null }

checks:
  - name: Stirred film
    variant: stirred
    quick: true
    origin: independent
    source: &solver A separate solver of the same equations
    observe: { II_left: mean(II), ATIII_left: mean(ATIII), plasmin: mean(PLA), L2AP_left: mean(L2AP) }
    expect:
      - { value: wall_IIa, at: 10, expected: 0.8958, tolerance: 0.5 % }
      - { value: wall_Ia, at: [10, 300], expected: [238.2, 521.4], tolerance: 0.5 % }
      - { value: max(wall_Ia), expected: 531.0, tolerance: 0.5 % }
      - { value: II_left, expected: 1084.3, tolerance: 0.5 % }
      - { value: ATIII_left, expected: 1808.5, tolerance: 0.5 % }
      - { value: plasmin, expected: 1.381, tolerance: 0.5 % }
      - { value: L2AP_left, expected: 77.22, tolerance: 0.5 % }

  - name: Stirred film with no injury
    variant: stirred
    set: { TF: 0, XIIa: 0, ENDO: 0 }
    until: 30
    origin: independent
    source: *solver
    observe: { plasmin: mean(PLA) }
    expect:
      - { value: wall_Ia, at: 10, expected: 9.034, tolerance: 0.5 % }
      - { value: wall_IIa, at: 10, below: 1e-6 }
      - value: plasmin
        expected: kPLA * tPA0 * PLS0 / ((KPLAM + PLS0) * hPLA * L2AP0)
        tolerance: 1 %
        origin: exact
        source: Plasmin is made as fast as antiplasmin binds it

  - name: Still plasma, the first seconds
    variant: still
    until: 12
    record: 0.1
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 7.05, tolerance: 3 % }
      - { value: max(wall_IIa), expected: 58.6, tolerance: 3 % }
      - { value: peak(wall_IIa), expected: 9.9, tolerance: 3 % }

  - name: Still plasma
    variant: still
    origin: independent
    source: *solver
    observe:
      wall_ATIII: mean_on(ATIII, injury)
      wall_APC: mean_on(APC, injury)
      wall_tPA: mean_on(tPA, injury)
      wall_PLA: mean_on(PLA, injury)
    expect:
      - { value: wall_IIa, at: &times [30, 60, 120, 300], expected: [11.37, 8.09, 6.29, 3.94], tolerance: 3 % }
      - { value: wall_Ia, at: *times, expected: [4528, 4723, 4797, 4628], tolerance: 3 % }
      - { value: wall_ATIII, at: *times, expected: [882.5, 866.3, 869.1, 919.4], tolerance: 3 % }
      - { value: wall_APC, at: *times, expected: [1.187, 1.258, 1.280, 1.188], tolerance: 3 % }
      - { value: wall_tPA, at: *times, expected: [0.1475, 0.1697, 0.2029, 0.2703], tolerance: 3 % }
      - { value: wall_PLA, at: *times, expected: [0.1469, 0.1749, 0.2175, 0.3155], tolerance: 3 % }
      - { value: thickness, at: *times, expected: [44.6, 68.1, 98.8, 156.4], tolerance: 3 % }
      - { value: max(wall_Ia), expected: 4797, tolerance: 3 % }
      - name: the time at which fibrin peaks
        value: peak(wall_Ia)
        least: 105
        most: 140
        origin: published
        source: Bodnar and Sequeira 2008, near 120 s
      - name: the least fibrin once it has levelled off
        value: min(wall_Ia)
        during: [30, 300]
        above: 4500
        origin: published
        source: &no_lysis Bodnar and Sequeira 2008, no lysis within 300 s

  - name: Still plasma on voxels of 25 um
    variant: coarse
    set: { wall_cell: 25 }
    until: 22
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 18.9, tolerance: 2 % }

  - name: Still plasma on voxels of 50 um
    variant: coarse
    set: { wall_cell: 50 }
    until: 45
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 39.8, tolerance: 2 % }

  - name: Still plasma on voxels of 100 um
    variant: coarse
    set: { wall_cell: 100 }
    until: 110
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 99.2, tolerance: 2 % }

  - name: Fixed shear on voxels of 2.5 um
    variant: strip
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 6.68, tolerance: 5 % }
      - { value: wall_Ia, at: 60, expected: 4633, tolerance: 5 % }
      - { value: wall_IIa, at: 60, expected: 23.6, tolerance: 5 % }
      - { value: thickness, at: 60, expected: 21.9, tolerance: 5 % }
      - { value: min(wall_Ia), during: [30, 300], above: 4500, origin: published, source: *no_lysis }

  - name: Fixed shear on voxels of 5 um
    variant: strip
    set: { wall_cell: 5 }
    until: 60
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 6.94, tolerance: 5 % }
      - { value: wall_Ia, at: 60, expected: 4598, tolerance: 5 % }
      - { value: wall_IIa, at: 60, expected: 21.7, tolerance: 5 % }
      - { value: thickness, at: 60, expected: 22.0, tolerance: 5 % }

  - name: Fixed shear on voxels of 10 um
    variant: strip
    set: { wall_cell: 10 }
    until: 60
    origin: independent
    source: *solver
    expect:
      - { name: time to clot, value: "reaches(wall_Ia, C_clot)", expected: 8.88, tolerance: 5 % }
      - { value: wall_Ia, at: 60, expected: 4377, tolerance: 5 % }
      - { value: wall_IIa, at: 60, expected: 25.1, tolerance: 5 % }
      - { value: thickness, at: 60, expected: 20.1, tolerance: 5 % }

  - name: Fixed shear on voxels of 25 um
    variant: strip
    set: { wall_cell: 25 }
    until: 60
    origin: independent
    source: *solver
    expect:
      - { name: the most fibrin, value: max(wall_Ia), below: C_clot }
      - { value: wall_Ia, at: 60, expected: 96, tolerance: 5 % }
      - { value: wall_IIa, at: 60, expected: 0.73, tolerance: 5 % }
      - { value: thickness, at: 60, expected: 0, tolerance: 0 }

  - name: Developed flow in the pipe
    variant: pipe
    origin: independent
    source: *solver
    observe:
      mu_1: modified_cross(1 /s, mu_0, mu_inf, lam, b, a)
      mu_10: modified_cross(10 /s, mu_0, mu_inf, lam, b, a)
      mu_100: modified_cross(100 /s, mu_0, mu_inf, lam, b, a)
    expect:
      - { value: wall_shear_rate, expected: 43.62, tolerance: 1 % }
      - { value: pressure_gradient, expected: 143.1, tolerance: 1 % }
      - { value: peak_to_mean, expected: 1.795, tolerance: 1 % }
      - { value: mu_1, expected: 0.02606, tolerance: 1 % }
      - { value: mu_10, expected: 0.008137, tolerance: 1 % }
      - { value: mu_100, expected: 0.004382, tolerance: 1 % }

  - name: Developed flow in the channel
    variant: channel
    origin: independent
    source: *solver
    expect:
      - { value: wall_shear_rate, expected: 34.49, tolerance: 1 % }
      - { value: pressure_gradient, expected: 59.84, tolerance: 1 % }
      - { value: peak_to_mean, expected: 1.383, tolerance: 1 % }

  - name: Fibrin thickens the flow
    observe:
      head: if(wall_Ia > C_clot, max(0, zero_along(Ia - C_clot, centre, 0, 0, 0) - R), 0)
      shear_upstream: at(flow.shear_rate, R / 8, 0)
      on_wall: at(flow.wall_shear, centre, 0) / pull
      in_clot: at(flow.viscosity * flow.shear_rate, centre, 30 um) / pull
    origin: exact
    source: In a thin layer the shear stress is the same at every height
    expect:
      - { value: shear_upstream, at: 0, expected: 43.62, tolerance: 1 %, origin: independent, source: *solver }
      - { value: on_wall, at: [60, 300], expected: 1, tolerance: 2 % }
      - { value: in_clot, at: [60, 300], expected: 1, tolerance: 2 % }
      - name: how much further the clot reaches downstream than upstream
        value: tail - head
        above: 0
        origin: published
        source: Bodnar and Sequeira 2008, the clot stretches downstream
      - { value: min(wall_Ia), during: [30, 300], above: 4500, origin: published, source: *no_lysis }
      - name: time to clot
        value: reaches(wall_Ia, C_clot)
        expected: 20
        tolerance: 25 %
        origin: published
        source: Bodnar and Sequeira 2008, all species jump at about 20 s
        known_miss: Voxels of 25 um give 19 s in still plasma, and finer ones 7 s, so the paper's grid may have set its time
