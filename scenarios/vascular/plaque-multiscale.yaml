format: 1
name: plaque-multiscale
about: Heartbeats set the shear in a mouse's aorta, low shear lets LDL into the wall, and the plaque that grows changes the flow.
source: Thon et al., Biomech. Model. Mechanobiol. 17:617 (2018), doi:10.1007/s10237-017-0982-7, reduced to a tube with a bulge

units: { length: mm, time: day, pressure: Pa }

parameters:
  delta: { value: 0.3, range: [0, 0.4], about: Height of the bulge over R0 (ours) }
  X: { value: 2400, range: [0, 4000], about: Volume of foam cells per unit of LDL taken up (fitted to the published narrowing) }
  Q_m: { value: 270 mm^3/s, range: [150, 400], about: Mean flow (published) }
  T: { value: 0.1 s, about: Length of a beat (published) }
  t_s: { value: 0.0165 s, range: [0.01, 0.025], about: Time of the peak flow (fitted to the published peak Re) }
  R0: { value: 0.57 mm, about: Inner radius (published) }
  H: { value: 0.08 mm, range: [0.05, 0.12], about: Thickness of the wall (published) }
  p_dia: { value: 77 mmHg, about: Pressure at which the wall has its imaged shape (published) }
  rho: { value: 1.05e-3 g/mm^3, about: Density of the blood (published) }
  eta_inf: { value: 3.45e-3 Pa s, about: Viscosity at high shear (published) }
  eta_0: { value: 0.056 Pa s, about: Viscosity at rest (ours) }
  kappa: { value: 1.902 s, about: Time constant of the viscosity (ours) }
  b_c: { value: 1.25, about: Inner exponent of the viscosity (ours) }
  a_c: { value: 0.624, about: Outer exponent of the viscosity (ours) }
  R_C: { value: 2.2 Pa s/mm^3, about: Near resistance of the outlet (fitted to the published pressures) }
  R_P: { value: 41.5 Pa s/mm^3, about: Its far resistance (fitted likewise) }
  C: { value: 5.82e-3 mm^3/Pa, about: Its compliance (fitted likewise) }
  D_w: { value: 0.06 mm^2/s, about: "Diffusivity of LDL in the wall (published, accelerated)" }
  P_D: { value: 5e-4 mm/s, range: [1e-4, 1e-3], about: "Permeability at the reference shear (published, accelerated)" }
  d: { value: 1 /s, range: [0.2, 3], about: "Decay of LDL in the wall (published, accelerated)" }
  gamma: { value: 0.4 /s, range: [0, 1], about: "Rate at which LDL becomes foam (published, accelerated)" }
  c_th: { value: 2e-3, range: [0, 0.01], about: LDL above which it does so (published) }
  pace: { value: 2e-7, about: Factor on those four rates (ours) }
  c0: { value: 20 kPa, about: Stiffness of the wall's matrix (fitted to the published distension) }
  c1: { value: 10 kPa, about: Stiffness of its fibres (fitted likewise) }
  c2: { value: 0.03, about: Their stiffening (fitted likewise) }
  c_fc: { value: 2 kPa, about: Stiffness of foam (ours) }
  tau_fc: { value: 0.01 s, about: Relaxation time of foam (ours) }
  k_w: { value: 1e6 Pa/mm, about: Stiffness of the tissue outside (published for growth) }
  c_w: { value: 10 Pa s/mm, about: Its damping (ours) }
  updates: { value: 7, about: Times that the flow is solved again while the plaque grows }
  n: { value: 32, about: Cells across R0 near the wall. Along the bulge they are 2.8 times as long }
  fineness: { value: 1, about: Divides the steps of the flow }

definitions:
  L: 7 mm
  R_i: R0 * (1 + delta * sin(pi * clamp((x - 2 mm) / 2.4 mm, 0, 1))^2)
  Q: Q_m * T * beat.time / t_s^2 * exp(-beat.time^2 / (2 * t_s^2))
  # The paper's seven beats of growth, drawn out by the pace.
  span: 0.7 s / pace

  # The permeability's factor is 5 without shear and 1 at tau_ref.
  tau: wall.shear
  tau_ref: 4 * eta_inf * Q_m / (pi * R0^3)
  m1: 31 / 30 * tau_ref
  m2: tau_ref / 30
  s: log2(1 + m1 / (abs(mean_tau) + m2))
  OSI: if(mean_abs_tau > 0, (1 - abs(mean_tau) / mean_abs_tau) / 2, 0)
  # The two other ways to average, which the paper compares.
  s_of_size: log2(1 + m1 / (mean_abs_tau + m2))
  s_now: log2(1 + m1 / (abs(tau) + m2))

  # LDL and foam are fractions of the LDL in the blood that enters.
  c_b: 1
  J: pace * P_D * s * (c_b - c)
  foaming: pace * gamma * max(c - c_th, 0)

  # Of four families of fibres, one runs round the vessel, two at 45 degrees, and one along it and unstretched.
  hoop: stretch^2 - stretch^-2
  e: stretch^2 - 1
  fibres: c1 * stretch^2 * (e * exp(c2 * e^2) + e / 2 * exp(c2 * e^2 / 4))

  area_loss: 100 * (1 - (wall.radius / wall.rest_radius)^2)
  # The cells are finest between these radii, where the wall goes.
  lowest: 0.7 * R0
  highest: 1.02 * R0 * (1 + delta)

domain:
  geometry: axisymmetric
  size: [L, highest + 2 * H]
  grid:
    - spacing: 2.8 * R0 / n * (1 + max(0, 1.5 mm - x, x - 4.9 mm) / 1 mm)
    - spacing: R0 / n * (1 + max(0, 6 * (lowest - y), 30 * (y - highest)) / R0)
time: { step: span / 140, end: span, record: span / 28 }

flow:
  density: rho
  viscosity: eta_inf + (eta_0 - eta_inf) / (1 + (kappa * flow.shear_rate)^b_c)^a_c
  lumen: y < R_i
  beat: { period: T, repeat: true }
  step: T / 200 / fineness
  courant: 0.5 / fineness
  solve_interval: span / updates
  boundaries:
    xmin: { inlet: { exponent: 9, rate: Q } }
    xmax: { outlet: { windkessel: { R1: R_C, R2: R_P, C: C, initial: p_dia } } }

walls:
  wall:
    pressure: p_dia
    rings:
      thickness: H
      prestress: p_dia
      stress: c0 * hoop + fibres
      grown: { stress: c_fc * hoop, relaxation: tau_fc }
      support: { stiffness: k_w, damping: c_w }
    show: [s, OSI, area_loss]

layers:
  intima:
    # So each shell has swollen by theta = 1 + X times its foam per resting volume.
    growth: { rate: X * foaming }
    fields:
      c:
        about: LDL
        diffusion: pace * D_w
        reaction: -pace * d * c - foaming
        boundary: { inner: { flux: J } }
      f: { about: Foam cells, reaction: foaming }

averages:
  mean_tau: { of: tau, over: beat }
  mean_abs_tau: { of: abs(tau), over: beat }
  mean_s: { of: s_now, over: beat }
  systolic: { of: wall.pressure, over: beat, take: max }
  diastolic: { of: wall.pressure, over: beat, take: min }

observables:
  area_loss_max: { value: "max_along(area_loss, 0, 0, L, 0)", about: In per cent of the resting lumen }
  s_max: { value: "max_along(s, 0.5 mm, 0, L, 0)", about: The most that shear raises the permeability }
  OSI_max: max_along(OSI, 0.5 mm, 0, L, 0)
  theta_max: { value: max(intima.swelling), about: The most that a shell has swollen }
  plaque_volume: { value: X * integral(f), unit: mm^3 }
  p_systolic: { value: "at(systolic, L, 0)", unit: mmHg }
  p_diastolic: { value: "at(diastolic, L, 0)", unit: mmHg }

look: { field: s }

variants:
  # How the blood flows.
  rigid: {}

  steady:
    # Read between two nodes of opposite shear, an average of its size would feign an oscillation.
    definitions: { Q: Q_m, mean_abs_tau: abs(mean_tau) }
    averages: { mean_abs_tau: null }
    parameters: { t_s: null, fineness: null }
    flow: { steady: true, beat: null, step: null, courant: null }

  compliant:
    walls: { wall: { pressure: null } }
    definitions: { highest: R0 * (1 + delta) * (1.02 + 0.2 / (1 + k_w / 1e5 Pa/mm)) }
    averages:
      widest: { of: wall.radius, over: beat, take: max }
      narrowest: { of: wall.radius, over: beat, take: min }
    observables:
      distension: { value: "100 * at(widest / narrowest - 1, 6 mm, 0)", about: In per cent }

  # The support under which the wall distends. Growth then goes outwards.
  soft:
    parameters: { k_w: 1e3 Pa/mm }

  # How time passes.
  slow: {}

  # As in the paper, the plaque grows within seven beats, after one to start the flow. The blood's LDL runs short.
  accelerated:
    units: { time: s }
    parameters:
      pace: 1
      updates: null
      D_b: { value: 3.07e-5 mm^2/s, about: Diffusivity of LDL in the blood (published) }
    definitions:
      c_b: null
      J: if(t > T, pace * P_D * s * (c_b - c), 0)
    time: { step: T / 40, end: T + span, record: T / 4 }
    flow: { beat: { repeat: null }, solve_interval: null }
    layers:
      intima:
        method: implicit
        lumen:
          finest: 1 um
          fields:
            c_b: { initial: 1, inflow: 1, diffusion: D_b, boundary: { wall: { flux: -J } } }

  # The parts alone. One ring, under a given pressure and grown by a given factor:
  ring:
    parameters:
      delta: 0
      n: 8
      p: { value: 77 mmHg, range: [60, 120] }
      theta: { value: 1, range: [1, 4] }
    definitions: { Q: Q_m, J: null, foaming: null }
    flow: { steady: true, beat: null, step: null, courant: null }
    walls: { wall: { pressure: p, rings: { growth: theta } } }
    layers: null
    time: { end: span / 140 }
    observables:
      theta_max: null
      plaque_volume: null
      a: at(wall.radius, L / 2, 0)
      b: at(wall.outer_radius, L / 2, 0)
      l_p: at(wall.prestretch, L / 2, 0)

  # A wall that does not grow, with the same permeability everywhere:
  uptake:
    parameters: { delta: 0, n: 8, X: 0, s_0: { value: 1, range: [0, 5] } }
    definitions: { Q: Q_m, s: s_0 }
    flow: { steady: true, beat: null, step: null, courant: null }
    observables: { mean_c: mean(c), mean_f: mean(f) }

# The stations A to G lie at x = 1, 2.4, 2.8, 3.2, 3.6, 4.4 and 6 mm.
checks:
  - name: Steady flow
    variant: steady
    until: 0
    observe:
      tau_A: at(tau, 1, 0)
      tau_B: at(tau, 2.4, 0)
      tau_C: at(tau, 2.8, 0)
      tau_D: at(tau, 3.2, 0)
      tau_E: at(tau, 3.6, 0)
      tau_F: at(tau, 4.4, 0)
      tau_G: at(tau, 6, 0)
      s_A: at(s, 1, 0)
      s_B: at(s, 2.4, 0)
      s_C: at(s, 2.8, 0)
      s_D: at(s, 3.2, 0)
      s_E: at(s, 3.6, 0)
      s_F: at(s, 4.4, 0)
      s_G: at(s, 6, 0)
      unsteadiness: max(abs(mean_tau - tau))
    origin: independent
    source: &elements Quadratic finite elements on the same tube
    expect:
      - { value: tau_A, expected: 8.02, tolerance: 3 % }
      - { value: tau_B, expected: 3.56, tolerance: 3 % }
      - { value: tau_C, expected: 1.18, tolerance: 3 % }
      - { value: tau_D, expected: 1.14, tolerance: 3 % }
      - { value: tau_E, expected: 2.98, tolerance: 3 % }
      - { value: tau_F, expected: 8.81, tolerance: 3 % }
      - { value: tau_G, expected: 6.88, tolerance: 3 % }
      - { value: s_A, expected: 0.85, tolerance: 3 % }
      - { value: s_B, expected: 1.46, tolerance: 3 % }
      - { value: s_C, expected: 2.53, tolerance: 3 % }
      - { value: s_D, expected: 2.56, tolerance: 3 % }
      - { value: s_E, expected: 1.62, tolerance: 3 % }
      - { value: s_F, expected: 0.79, tolerance: 3 % }
      - { value: s_G, expected: 0.95, tolerance: 3 % }
      - { value: s_max, expected: 2.7, tolerance: 3 % }
      - { value: unsteadiness, expected: 0, tolerance: 1e-12, origin: exact, source: A steady shear is its own mean }

  - name: Rigid beats and slow growth
    observe:
      tau_A: at(mean_tau, 1, 0)
      tau_B: at(mean_tau, 2.4, 0)
      tau_C: at(mean_tau, 2.8, 0)
      tau_D: at(mean_tau, 3.2, 0)
      tau_E: at(mean_tau, 3.6, 0)
      tau_F: at(mean_tau, 4.4, 0)
      tau_G: at(mean_tau, 6, 0)
      OSI_A: at(OSI, 1, 0)
      OSI_B: at(OSI, 2.4, 0)
      OSI_C: at(OSI, 2.8, 0)
      OSI_D: at(OSI, 3.2, 0)
      OSI_E: at(OSI, 3.6, 0)
      OSI_F: at(OSI, 4.4, 0)
      OSI_G: at(OSI, 6, 0)
      s_A: at(s, 1, 0)
      s_B: at(s, 2.4, 0)
      s_C: at(s, 2.8, 0)
      s_D: at(s, 3.2, 0)
      s_E: at(s, 3.6, 0)
      s_F: at(s, 4.4, 0)
      s_G: at(s, 6, 0)
      s_of_size_A: at(s_of_size, 1, 0)
      s_of_size_B: at(s_of_size, 2.4, 0)
      s_of_size_C: at(s_of_size, 2.8, 0)
      s_of_size_D: at(s_of_size, 3.2, 0)
      s_of_size_E: at(s_of_size, 3.6, 0)
      s_of_size_F: at(s_of_size, 4.4, 0)
      s_of_size_G: at(s_of_size, 6, 0)
      mean_s_A: at(mean_s, 1, 0)
      mean_s_B: at(mean_s, 2.4, 0)
      mean_s_C: at(mean_s, 2.8, 0)
      mean_s_D: at(mean_s, 3.2, 0)
      mean_s_E: at(mean_s, 3.6, 0)
      mean_s_F: at(mean_s, 4.4, 0)
      mean_s_G: at(mean_s, 6, 0)
      loss_A: at(area_loss, 1, 0)
      loss_B: at(area_loss, 2.4, 0)
      loss_C: at(area_loss, 2.8, 0)
      loss_D: at(area_loss, 3.2, 0)
      loss_E: at(area_loss, 3.6, 0)
      loss_F: at(area_loss, 4.4, 0)
      loss_G: at(area_loss, 6, 0)
      s_peak_at: peak_along(s, 0, 0, L, 0)
      loss_peak_at: peak_along(area_loss, 0, 0, L, 0)
      outer_move: max_along(wall.outer_radius - wall.rest_radius - H, 0, 0, L, 0)
    origin: independent
    source: *elements
    expect:
      - { value: tau_A, at: 0, expected: 9.14, tolerance: 4 % }
      - { value: tau_B, at: 0, expected: 2.81, tolerance: 0.15 }
      - { value: tau_C, at: 0, expected: 0.23, tolerance: 0.15 }
      - { value: tau_D, at: 0, expected: 0.18, tolerance: 0.15 }
      - { value: tau_E, at: 0, expected: 2.07, tolerance: 0.15 }
      - { value: tau_F, at: 0, expected: 10.16, tolerance: 4 % }
      - { value: tau_G, at: 0, expected: 7.35, tolerance: 4 % }
      - { value: OSI_A, at: 0, expected: 0, tolerance: 0.07 }
      - { value: OSI_B, at: 0, expected: 0, tolerance: 0.07 }
      - { value: OSI_C, at: 0, expected: 0.34, tolerance: 0.07 }
      - { value: OSI_D, at: 0, expected: 0.4, tolerance: 0.07 }
      - { value: OSI_E, at: 0, expected: 0.04, tolerance: 0.07 }
      - { value: OSI_F, at: 0, expected: 0, tolerance: 0.07 }
      - { value: OSI_G, at: 0, expected: 0, tolerance: 0.07 }
      - { value: s_A, at: 0, expected: 0.77, tolerance: 4 % }
      - { value: s_B, at: 0, expected: 1.67, tolerance: 4 % }
      - { value: s_C, at: 0, expected: 3.99, tolerance: 12 % }
      - { value: s_D, at: 0, expected: 4.17, tolerance: 12 % }
      - { value: s_E, at: 0, expected: 1.97, tolerance: 4 % }
      - { value: s_F, at: 0, expected: 0.71, tolerance: 4 % }
      - { value: s_G, at: 0, expected: 0.91, tolerance: 4 % }
      - { value: s_of_size_A, at: 0, expected: 0.77, tolerance: 5 % }
      - { value: s_of_size_B, at: 0, expected: 1.67, tolerance: 5 % }
      - { value: s_of_size_C, at: 0, expected: 3.03, tolerance: 5 % }
      - { value: s_of_size_D, at: 0, expected: 2.81, tolerance: 5 % }
      - { value: s_of_size_E, at: 0, expected: 1.89, tolerance: 5 % }
      - { value: s_of_size_F, at: 0, expected: 0.71, tolerance: 5 % }
      - { value: s_of_size_G, at: 0, expected: 0.91, tolerance: 5 % }
      - { value: mean_s_A, at: 0, expected: 2.77, tolerance: 5 % }
      - { value: mean_s_B, at: 0, expected: 3.24, tolerance: 5 % }
      - { value: mean_s_C, at: 0, expected: 3.79, tolerance: 5 % }
      - { value: mean_s_D, at: 0, expected: 3.62, tolerance: 5 % }
      - { value: mean_s_E, at: 0, expected: 3.39, tolerance: 5 % }
      - { value: mean_s_F, at: 0, expected: 2.83, tolerance: 5 % }
      - { value: mean_s_G, at: 0, expected: 2.92, tolerance: 5 % }
      - { value: s_max, at: 0, expected: 4.7, tolerance: 12 % }
      - { value: s_peak_at, at: 0, expected: 3, tolerance: 0.2 }
      - { value: p_diastolic, at: 0, expected: 73.98, tolerance: 0.2 }
      - { value: p_systolic, at: 0, expected: 102.47, tolerance: 0.2 }
      # After growth
      - { value: loss_A, expected: 0.4, tolerance: 3 }
      - { value: loss_B, expected: 11.9, tolerance: 3 }
      - { value: loss_C, expected: 31.4, tolerance: 3 }
      - { value: loss_D, expected: 33.8, tolerance: 3 }
      - { value: loss_E, expected: 16.0, tolerance: 3 }
      - { value: loss_F, expected: 0.2, tolerance: 3 }
      - { value: loss_G, expected: 1.7, tolerance: 3 }
      - { value: s_A, expected: 0.76, tolerance: 15 % }
      - { value: s_B, expected: 0.98, tolerance: 15 % }
      - { value: s_C, expected: 0.94, tolerance: 15 % }
      - { value: s_D, expected: 1.39, tolerance: 15 % }
      - { value: s_E, expected: 1.81, tolerance: 15 % }
      - { value: s_F, expected: 0.76, tolerance: 15 % }
      - { value: s_G, expected: 0.9, tolerance: 15 % }
      - { value: area_loss_max, expected: 36, tolerance: 3 }
      - { value: loss_peak_at, expected: 3.06, tolerance: 0.1 }
      - { value: theta_max, expected: 3.7, tolerance: 8 % }
      - { value: plaque_volume, expected: 0.69, tolerance: 8 % }
      - { value: outer_move, above: 0, below: 0.008 }
      - { value: s_max, expected: 1.9, tolerance: 15 % }

  - name: Growth that does not renew the flow
    set: { updates: 0.5 }
    origin: independent
    source: *elements
    expect:
      - value: area_loss_max
        expected: 55
        tolerance: 3
        known_miss: This rests on the peak of s, which in the separate solver lies between 4.7 and 5 with the resolution. Ours is 4.68
      - { name: the plaque limits itself, value: area_loss_max, above: 36 + 3 }

  - name: Coarse growth, rigid and slow
    set: { n: 12 }
    expect: [{ value: area_loss_max, as: coarse_loss }]

  - name: Coarse growth, accelerated
    variant: accelerated
    set: { n: 12 }
    observe: { depletion: "1 - at(c_b.surface, 3, 0)" }
    origin: chosen
    source: A boundary-layer estimate has uptake deplete the LDL at the wall by 10 to 35 %
    expect:
      - { value: depletion, above: 0.1, below: 0.35 }
      - { value: area_loss_max / coarse_loss, above: 0.65, below: 1 }

  - name: Coarse growth, compliant
    variant: compliant
    set: { n: 12 }
    origin: chosen
    source: The stiff support leaves the wall nearly rigid
    expect:
      - { value: area_loss_max, expected: coarse_loss, tolerance: 3 }
      - { value: distension, above: 0, below: 1 }

  - name: The paper's scales
    quick: true
    variant: steady
    set: { n: 8 }
    until: 0
    observe:
      shear_scale: tau_ref
      Re: 2 * rho * outflow(xmax) / (pi * R0 * eta_inf)
      Womersley: R0 * sqrt(2 * pi * rho / (T * eta_inf))
      s_least: log2(1 + m1 / (49.28 Pa + m2))
    origin: published
    source: Thon et al. 2018
    expect:
      - { value: shear_scale, expected: 6.404, tolerance: 0.5 % }
      - { value: Re, expected: 91.9, tolerance: 0.5 % }
      - { value: Womersley, expected: 2.49, tolerance: 0.5 % }
      - { name: s at the paper's highest shear, value: s_least, expected: 0.181, tolerance: 0.5 % }
      - { name: mean pressure, value: p_systolic, expected: 88.5, tolerance: 0.2, origin: exact, source: (R_C + R_P) Q_m }

  - name: A ring at 74 mmHg
    variant: ring
    set: { k_w: 1e3, p: 74 }
    origin: independent
    source: &ring Quadrature through the ring
    expect:
      - { value: l_p, expected: 1.4931, tolerance: 1 % }
      - { value: a, expected: 0.5603, tolerance: 1 %, as: a_diastolic }

  - name: A ring at 102.5 mmHg
    variant: ring
    set: { k_w: 1e3, p: 102.5 }
    origin: independent
    source: *ring
    expect:
      - { value: a, expected: 0.6473, tolerance: 1 % }
      - { name: distension, value: 100 * (a / a_diastolic - 1), expected: 15.5, tolerance: 1 % }

  - name: A ring grown twofold
    variant: ring
    set: { theta: 2 }
    origin: independent
    source: *ring
    expect:
      - { value: a, expected: 0.4849, tolerance: 1 % }
      - { value: b, expected: 0.656, tolerance: 1 % }

  - name: A ring grown threefold
    quick: true
    variant: ring
    set: { theta: 3 }
    origin: independent
    source: *ring
    expect:
      - { value: a, expected: 0.3749, tolerance: 1 % }
      - { value: b, expected: 0.6583, tolerance: 1 % }

  - name: Uptake at s = 0.3
    variant: uptake
    set: { s_0: 0.3 }
    origin: independent
    source: &uptake Radial diffusion in a fixed ring
    expect:
      - { value: mean_c, expected: 8.81e-4, tolerance: 1 % }
      - { value: mean_f, expected: 0, tolerance: 1e-12 }

  - name: Uptake at s = 1
    variant: uptake
    set: { s_0: 1 }
    origin: independent
    source: *uptake
    expect:
      - { value: mean_c, expected: 2.886e-3, tolerance: 1 % }
      - { value: mean_f, expected: 5.32e-5, tolerance: 1 % }

  - name: Uptake at s = 5
    variant: uptake
    set: { s_0: 5 }
    origin: independent
    source: *uptake
    expect:
      - { value: mean_c, expected: 1.325e-2, tolerance: 1 % }
      - { value: mean_f, expected: 1.625e-3, tolerance: 1 % }

  # No separate solver has the compliant mode, so it is checked against itself on finer grids and with shorter steps.
  - name: Compliant beats on 8 cells
    variant: [compliant, soft]
    set: { n: 8 }
    until: 0
    observe: &stations
      tau_A: at(mean_tau, 1, 0)
      tau_D: at(mean_tau, 3.2, 0)
      tau_F: at(mean_tau, 4.4, 0)
      s_peak_at: peak_along(s, 0.5, 0, L, 0)
    expect:
      - { value: distension, as: distension_8 }
      - { value: p_systolic, as: p_systolic_8 }
      - { value: tau_A, as: tau_A_8 }
      - { value: tau_D, as: tau_D_8 }
      - { value: tau_F, as: tau_F_8 }

  - name: Compliant beats on 8 cells, with half the step
    variant: [compliant, soft]
    set: { n: 8, fineness: 2 }
    until: 0
    observe: *stations
    expect:
      - { value: distension, as: distension_half }
      - { value: p_systolic, as: p_systolic_half }
      - { value: tau_A, as: tau_A_half }
      - { value: tau_D, as: tau_D_half }
      - { value: tau_F, as: tau_F_half }

  - name: Compliant beats on 8 cells, with a quarter of the step
    variant: [compliant, soft]
    set: { n: 8, fineness: 4 }
    until: 0
    observe: *stations
    expect:
      - { value: distension, as: distension_quarter }
      - { value: p_systolic, as: p_systolic_quarter }
      - { value: tau_A, as: tau_A_quarter }
      - { value: tau_D, as: tau_D_quarter }
      - { value: tau_F, as: tau_F_quarter }

  - name: Compliant beats on 16 cells
    variant: [compliant, soft]
    set: { n: 16 }
    until: 0
    observe: *stations
    expect:
      - { value: distension, as: distension_16 }
      - { value: p_systolic, as: p_systolic_16 }
      - { value: tau_A, as: tau_A_16 }
      - { value: tau_D, as: tau_D_16 }
      - { value: tau_F, as: tau_F_16 }

  - name: Compliant beats on 32 cells
    variant: [compliant, soft]
    set: { n: 32 }
    until: 0
    observe: *stations
    expect:
      - { value: distension, as: distension_32 }
      - { value: p_systolic, as: p_systolic_32 }
      - { value: tau_A, as: tau_A_32 }
      - { value: tau_D, as: tau_D_32 }
      - { value: tau_F, as: tau_F_32 }
      - value: distension
        above: 14
        below: 17
        origin: published
        source: Thon et al. 2018
        known_miss: The rings were fitted to the pulse of a rigid tube, and a wall that gives way damps that pulse
      - name: compliance leaves the peak of s where it was
        value: s_peak_at + 0.5
        expected: 3
        tolerance: 0.4
        origin: published
        source: Thon et al. 2018 find that it only blurs the map

  - name: Compliant beats converge in the step
    origin: chosen
    source: The scheme is of second order, but the waveform has a corner at the start of each beat
    expect:
      - { name: "order, shear at 1 mm", value: log2((tau_A_8 - tau_A_half) / (tau_A_half - tau_A_quarter)), above: 1.7 }
      - { name: "order, shear at 3.2 mm", value: log2((tau_D_8 - tau_D_half) / (tau_D_half - tau_D_quarter)), above: 1.7 }
      - { name: "order, shear at 4.4 mm", value: log2((tau_F_8 - tau_F_half) / (tau_F_half - tau_F_quarter)), above: 1.7 }
      - { name: "order, distension", value: log2((distension_8 - distension_half) / (distension_half - distension_quarter)), above: 1 }
      - { value: p_systolic_8, expected: p_systolic_quarter, tolerance: 0.2 }

  - name: Compliant beats converge in the grid
    origin: chosen
    source: The two finest grids agree within half of what the rigid mode is allowed
    expect:
      - { value: tau_A_16, expected: tau_A_32, tolerance: 2 % }
      - { value: tau_D_16, expected: tau_D_32, tolerance: 0.075 }
      - { value: tau_F_16, expected: tau_F_32, tolerance: 2 % }
      - { value: p_systolic_16, expected: p_systolic_32, tolerance: 0.1 }
      - { name: "order, shear at 3.2 mm", value: log2((tau_D_8 - tau_D_16) / (tau_D_16 - tau_D_32)), above: 1 }
      - { name: "order, shear at 4.4 mm", value: log2((tau_F_8 - tau_F_16) / (tau_F_16 - tau_F_32)), above: 1 }
      - { name: "order, distension", value: log2((distension_8 - distension_16) / (distension_16 - distension_32)), above: 1 }
