format: 1
name: compliant-artery
about: A pulse of shear-thinning blood through a narrowed artery whose wall gives way. Where is the shear low or oscillating?
source: Hundertmark-Zauskova, Lukacova-Medvid'ova and Rusnakova, Fluid-structure interaction for shear-dependent non-Newtonian fluids, preprint, University of Mainz

units: { length: cm, time: s, pressure: dyn/cm^2 }

parameters:
  g: { value: 0.3, range: [0, 0.5], about: Share of the width that the stenosis takes (published) }
  Vmax: { value: 38 cm/s, range: [10, 50], about: Peak speed at the centre of the inlet (published) }
  E: { value: 0.75e5 dyn/cm^2, range: [0.5e5, 7.5e5], about: Young's modulus of the wall (published) }
  gam: { value: 2e4 g/s, range: [2e3, 4e4], about: Viscosity of the wall (published; the unit is ours) }
  hw: { value: 0.1 cm, range: [0.05, 0.2], about: Thickness of the wall (published) }
  rho_w: { value: 1.1 g/cm^3, about: Density of the wall (published) }
  kappa: { value: 1, about: Timoshenko's shear factor (published) }
  nu: { value: 0.5, about: Poisson's ratio of the wall (published) }
  rho: { value: 1 g/cm^3, about: Density of the blood (ours) }
  mu_0: { value: 2.53 P, range: [1.26, 5], about: Viscosity at rest (published) }
  mu_inf: { value: 1.26 P, range: [0.3, 2.53], about: Viscosity at high shear (published) }
  lam: { value: 1 s, range: [0.1, 15], about: Time constant of the viscosity (published) }
  q: { value: -0.322, range: [-0.45, 0], about: Carreau exponent; 0 is Newtonian at mu_0 (published) }
  Pw: { value: 0 dyn/cm^2, range: [-1000, 1000], about: Pressure outside the wall (ours) }
  Pout: { value: 0 dyn/cm^2, range: [-1000, 1000], about: Pressure at the outlet (ours) }
  L: { value: 5 cm, about: Half the length of the vessel (published) }
  Rin: { value: 1 cm, about: Half its width (published) }
  curved: { value: 1, about: "1 keeps the term a R0'', which loads a narrowed wall at rest; 0 drops it" }
  n: { value: 32, about: Cells across Rin }
  dt: { value: 0.002 s, about: The longest step of the flow }

definitions:
  R0: Rin * (1 - if(abs(x) <= 0.4 * L, g / 2 * (1 + cos(5 * pi * x / (2 * L))), 0))
  eta: wall.displacement
  WSS: wall.shear
  # The paper's |D| is the usual shear rate over the root of 2.
  D: flow.shear_rate / sqrt(2)
  mu: mu_inf + (mu_0 - mu_inf) * (1 + (lam * D)^2)^q
  # eta_tt - a (eta'' + R0'') + b eta - c eta_t'' = the fluid's load / m
  a: kappa * E / (2 * (1 + nu)) / (rho_w * (1 + wall.rest_slope^2)^2)
  b: E / (rho_w * wall.rest_radius * wall.radius)
  c: gam / (rho_w * hw)
  m: rho_w * hw * sqrt(1 + wall.rest_slope^2) * wall.rest_radius / wall.radius
  # The paper's index runs from 0 to 1, and the common one from 0 to 1/2. Both are 0 where nothing has flowed.
  OSI: if(mean_abs_WSS > 0, (1 - mean_WSS / mean_abs_WSS) / 2, 0)
  OSI_common: if(mean_abs_WSS > 0, (1 - abs(mean_WSS) / mean_abs_WSS) / 2, 0)
  # The corners are singular, so extremes leave out the ends.
  inner: L - 0.4 * Rin

# Tall enough for any pressure that the wall can hold, with coarser cells where it seldom goes.
domain:
  origin: [-L, 0]
  size: [2 * L, 2.1 * Rin]
  grid:
    - round(n * L / Rin)
    - spacing: Rin / n * (1 + 6 * max(0, y / Rin - 1.1))
time: { step: 0.01, end: 1 }

flow:
  density: rho
  viscosity: mu
  lumen: y < R0
  beat: { period: 1 s }
  step: dt
  boundaries:
    xmin: { inlet: { peak: Vmax, waveform: sin(pi * beat.time / 1 s)^2 } }
    xmax: { outlet: { pressure: Pout } }
    ymin: symmetry

walls:
  wall:
    string:
      mass: m
      tension: m * a
      stiffness: m * b
      viscosity: m * c
      load: curved * m * a * wall.rest_bend - Pw
    show: [OSI, OSI_common]

averages:
  mean_WSS: { of: WSS, over: beat }
  mean_abs_WSS: { of: abs(WSS), over: beat }

observables:
  eta_max: { value: max(eta), unit: cm }
  WSS_middle: at(WSS, 0, 0)
  WSS_throat: { value: "max_along(WSS, -0.4 * L, 0, 0.4 * L, 0)", about: The peak within the stenosis }
  p_inlet: at(flow.pressure, -L, 0)
  OSI_max: max_along(OSI, -inner, 0, inner, 0)
  OSI_common_max: max_along(OSI_common, -inner, 0, inner, 0)
  OSI_at: { value: "peak_along(OSI, -inner, 0, inner, 0) - inner", about: Where the paper's index is largest }

look: { field: wall.shear }

variants:
  straight: { parameters: { g: 0 } }
  stenosed: { parameters: { g: 0.3 } }

  rigid:
    walls: { wall: { string: null } }

  # The peak inflow, held. The wall is in equilibrium with it.
  steady:
    time: { step: 1 }
    # Read between two nodes of opposite shear, an average of its size would feign an oscillation.
    definitions: { mean_abs_WSS: abs(mean_WSS) }
    averages: { mean_abs_WSS: null }
    flow: { steady: true, beat: null, step: null, boundaries: { xmin: { inlet: { waveform: null } } } }

  # About an axis, as the wall's law and the measured flow rates assume.
  tube:
    domain: { geometry: axisymmetric }

  newtonian:
    definitions: { mu: (mu_0 + mu_inf) / 2 }

  yeleswarapu:
    parameters: { lam: 14.81 s }
    definitions: { mu: "yeleswarapu(D, mu_0, mu_inf, lam)" }

  re-80:
    parameters: { mu_0: 1.26 P, mu_inf: 0.63 P }

  # Re 114. Vmax = 27 gives Re 182.
  blood:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 3.313 s, Vmax: 17 cm/s }

  # Re 113
  blood-yeleswarapu:
    parameters: { mu_0: 0.736 P, mu_inf: 0.05 P, lam: 14.81 s, Vmax: 22.3 cm/s }
    definitions: { mu: "yeleswarapu(D, mu_0, mu_inf, lam)" }

  # The waveforms are ours, and match the published mean, greatest and least flow.
  iliac:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 3.313 s, Vmax: null, L: 3 cm, Rin: 0.6 cm }
    tables:
      Q:
        rows: [[0, 4], [0.15, 25.1], [0.36, -6], [0.48, 5], [0.58, 2], [0.75, 5.5], [1, 4]]
        units: [s, mL/s]
        interpolation: cosine
        period: span
    time: { end: 3 }
    flow: { boundaries: { xmin: { inlet: { peak: 2 * Q(t) / (pi * Rin^2), waveform: null } } } }

  # A carotid artery of our own outline, with the published widths and angles. The outer wall of the bulb moves.
  bifurcation:
    parameters:
      mu_0: 0.56 P
      mu_inf: 0.0345 P
      lam: 3.313 s
      Vmax: null
      g: null
      L: null
      Rin: null
      n: 12
      r0: { value: 0.31 cm, about: Half the width of the common carotid (published) }
      r1: { value: 0.22 cm, about: Of the internal branch (published) }
      r2: { value: 0.18 cm, about: Of the external branch (published) }
      bulb: { value: 0.33 cm, range: [0.22, 0.4], about: Of the bulb (published) }
    tables:
      Q:
        rows: [[0, 3.9], [0.03, 3.9], [0.1, 13.2], [0.23, 4.2], [0.3, 5.5], [0.36, 3.9], [0.5, 4.3], [1, 3.9]]
        units: [s, mL/s]
        interpolation: cosine
        period: span
    definitions:
      R0: null
      inner: null
      angle: 25 deg
      # Along and across each branch.
      s1: x * cos(angle) + (y - 0.09) * sin(angle)
      h1: (y - 0.09) * cos(angle) - x * sin(angle)
      s2: x * cos(angle) - (y + 0.13) * sin(angle)
      h2: (y + 0.13) * cos(angle) + x * sin(angle)
      width1: r1 + (bulb - r1) * sin(pi * clamp(s1 / 1.6 cm, 0, 1))^2
      end_x: 2.5 cm * cos(angle)
      end_y: 0.09 cm + 2.5 cm * sin(angle)
    domain:
      origin: [-1.5, -1.65]
      size: [4.2, 3.3]
      grid:
        - spacing: 1.5 * r0 / n
        - spacing: r0 / n
    time: { end: 3 }
    flow:
      lumen:
        any:
          - distance: hypot(max(x, 0), y) - r0
          - distance: hypot(min(s1, 0), h1) - width1
          - distance: hypot(min(s2, 0), h2) - r2
      boundaries:
        xmin: { inlet: { peak: 2 * Q(t) / (pi * r0^2), waveform: null } }
        xmax:
          - { name: external, between: [-1.65, 0], outlet: { pressure: Pout } }
          - { name: internal, between: [0, 1.65], outlet: { pressure: Pout } }
        ymin: null
    walls: { wall: { from: [0, 0.09], to: [end_x, end_y] } }
    observables:
      WSS_middle: null
      WSS_throat: null
      WSS_bulb: at(WSS, 0.8 * cos(angle), 0.09 + 0.8 * sin(angle))
      p_inlet: at(flow.pressure, -1.5, 0)
      OSI_max: max_along(OSI, 0, 0.09, end_x, end_y)
      OSI_common_max: max_along(OSI_common, 0, 0.09, end_x, end_y)
      OSI_at: { value: "peak_along(OSI, 0, 0.09, end_x, end_y)", about: Along the internal branch }
      internal_share: outflow(internal) / outflow(xmax)

checks:
  - name: A coarse first pulse
    about: Eight cells across resolve the bulge and the pressure, but not the shear.
    quick: true
    set: { n: 8, dt: 0.01 }
    until: 0.36
    origin: independent
    source: &elements Fully coupled Q2-Q1 finite elements, first beat at 0.36 s
    expect:
      - { value: eta_max, expected: 0.0775, tolerance: 8 % }
      - { value: p_inlet, expected: 1657, tolerance: 5 % }

  - name: Straight, rigid, Newtonian
    variant: [straight, rigid, newtonian]
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 130.7, tolerance: 3 % }
      - { value: p_inlet, expected: 1910, tolerance: 3 % }

  - name: Straight, rigid, Carreau
    variant: [straight, rigid]
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 99.9, tolerance: 3 %, as: WSS_straight_rigid }
      - { value: p_inlet, expected: 1603, tolerance: 3 % }

  - name: Straight, compliant, Newtonian
    variant: [straight, newtonian]
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 107.7, tolerance: 5 %, as: WSS_newtonian }
      - { value: eta_max, expected: 0.0780, tolerance: 5 %, as: eta_newtonian }
      - { value: p_inlet, expected: 1600, tolerance: 5 % }

  - name: Straight, compliant, Carreau
    variant: straight
    observe: { least: "min_along(WSS, -inner, 0, inner, 0)", most: "max_along(WSS, -inner, 0, inner, 0)" }
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 85.4, tolerance: 5 %, as: WSS_carreau }
      - { value: eta_max, expected: 0.0715, tolerance: 5 %, as: eta_carreau }
      - { value: p_inlet, expected: 1392, tolerance: 5 % }
      - { value: least, as: least_straight }
      - { value: most, as: most_straight }

  - name: Stenosed, rigid, Newtonian
    variant: [stenosed, rigid, newtonian]
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 291, tolerance: 3 % }
      - { value: WSS_throat, expected: 300, tolerance: 3 % }
      - { value: p_inlet, expected: 2384, tolerance: 3 % }

  - name: Stenosed, rigid, Carreau
    variant: [stenosed, rigid]
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 217, tolerance: 3 %, as: WSS_stenosed_rigid }
      - { value: WSS_throat, expected: 227, tolerance: 3 % }
      - { value: p_inlet, expected: 1963, tolerance: 3 % }

  - name: Stenosed, compliant, Carreau
    variant: stenosed
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 173, tolerance: 5 %, as: WSS_stenosed }
      - { value: WSS_throat, expected: 179, tolerance: 5 %, as: peak_stenosed }
      - { value: eta_max, expected: 0.0775, tolerance: 8 %, as: eta_stenosed }
      - { value: p_inlet, expected: 1657, tolerance: 5 % }

  - name: Stenosed, compliant, without the term a R0''
    variant: stenosed
    set: { curved: 0 }
    until: 0.36
    origin: independent
    source: *elements
    expect:
      - { value: WSS_middle, expected: 178, tolerance: 5 % }
      - { value: WSS_throat, expected: 184, tolerance: 5 % }
      - { value: eta_max, expected: 0.0743, tolerance: 8 % }
      - { value: p_inlet, expected: 1666, tolerance: 5 % }

  - name: The paper's findings at Re 40
    origin: published
    source: &paper Hundertmark-Zauskova, Lukacova-Medvid'ova and Rusnakova
    about: Of the paper's plots we know only the ranges of the axes. Those of the shear get 10 % of slack.
    expect:
      - { name: "bulge, straight", value: eta_carreau, above: 0.05, below: 0.1 }
      - { name: "bulge, stenosed", value: eta_stenosed, above: 0.05, below: 0.1 }
      - { name: "least shear, straight", value: least_straight, above: 0.9 * 60 }
      - { name: "most shear, straight", value: most_straight, below: 1.1 * 120 }
      - { name: "most shear, stenosed", value: peak_stenosed, below: 1.1 * 250 }
      - { name: "compliant over rigid shear, straight", value: WSS_carreau / WSS_straight_rigid, below: 1 }
      - { name: "compliant over rigid shear, stenosed", value: WSS_stenosed / WSS_stenosed_rigid, below: 1 }
      - name: the viscosity law's effect on shear, over its effect on the bulge
        value: abs(WSS_carreau / WSS_newtonian - 1) / abs(eta_carreau / eta_newtonian - 1)
        above: 1

  - name: Reynolds numbers of the model fluid
    variant: [straight, rigid, steady]
    set: { n: 8 }
    observe: &centre { V: "at(flow.x, -L, 0)" }
    origin: published
    source: *paper
    expect:
      - { name: Re_0, value: rho * V * 2 * Rin / mu_0, expected: 30, tolerance: 1 % }
      - { name: Re_inf, value: rho * V * 2 * Rin / mu_inf, expected: 60, tolerance: 1 % }

  - name: Blood at Re 114
    variant: blood
    observe: { V: "at(flow.x, -L, 0)", eta_min: min(eta) }
    origin: published
    source: *paper
    about: The paper's axes reach from -0.03 to 0.05 cm and to an index of 0.45. We ask for those within a factor of 3.
    expect:
      - { name: Re, value: rho * max(V) * 4 * Rin / (mu_0 + mu_inf), expected: 114, tolerance: 1 % }
      - { name: Re_inf, value: rho * max(V) * 2 * Rin / mu_inf, expected: 986, tolerance: 1 % }
      - { value: max(eta_max), above: 0.05 / 3, below: 0.05 * 3 }
      - { value: min(eta_min), above: -0.03 * 3, below: -0.03 / 3 }
      - { value: OSI_max, above: 0.45 / 3, below: 1 }
      - { value: OSI_at, above: 1, below: 2.5 }

  - name: Blood at Re 113, by Yeleswarapu's law
    variant: blood-yeleswarapu
    until: 0.5
    observe: *centre
    origin: published
    source: *paper
    expect:
      - { name: Re, value: rho * V * 4 * Rin / (mu_0 + mu_inf), expected: 113, tolerance: 1 % }
      - { name: Re_inf, value: rho * V * 2 * Rin / mu_inf, expected: 892, tolerance: 1 % }

  - name: Iliac artery, third beat
    variant: iliac
    observe:
      Re_inf: rho * at(flow.x, -L, 0) * Rin / mu_inf
      p_min: min(flow.pressure)
      u_min: min(flow.x)
      u_max: max(flow.x)
      peak_at: peak_along(WSS, -inner, 0, inner, 0) - inner
      WSS_size: max_along(abs(WSS), -inner, 0, inner, 0)
    origin: published
    source: *paper
    about: The waveform is ours, so only signs and patterns are compared. The paper has -516 dyn/cm^2, -21.5 and 7.8 cm/s.
    expect:
      - { value: mean(Re_inf), during: [2, 3], expected: 195, tolerance: 1 % }
      - { value: max(Re_inf), during: [2, 3], expected: 772, tolerance: 1 % }
      - { value: p_min, at: 2.36, below: 0 }
      - { value: u_min, at: 2.36, below: 0 }
      - { value: u_max, at: 2.36, above: 0 }
      - { name: the shear peaks in the throat, value: abs(peak_at), at: 2.15, below: 0.2 * L }
      - { value: WSS_size, at: 2.58, below: 0.4 Pa }

  - name: Carotid bifurcation, third beat
    variant: bifurcation
    observe:
      Re_inf: rho * at(flow.x, -1.5, 0) * r0 / mu_inf
      reversed: min_along(WSS, 0, 0.09, end_x, end_y)
      reversed_at: peak_along(-WSS, 0, 0.09, end_x, end_y)
    origin: published
    source: *paper
    about: The outline and the waveform are ours, so only patterns are compared. The bulb is 1.6 cm long.
    expect:
      - { value: mean(Re_inf), during: [2, 3], expected: 304, tolerance: 1 % }
      - { value: max(Re_inf), during: [2, 3], expected: 785, tolerance: 1 % }
      - { value: reversed, at: 2.23, below: 0 }
      - { value: reversed_at, at: 2.23, above: 0, below: 1.6 }
      - { value: OSI_at, above: 0, below: 1.6 }

  - name: Pulsating flow in a rigid channel
    variant: [straight, rigid, newtonian]
    set: { n: 24, dt: 0.004 }
    observe: { OSI_middle: "at(OSI, 0, 0)" }
    until: 2
    origin: exact
    source: Womersley's solution for a plane channel
    expect:
      - { value: WSS_middle, at: [1.36, 1.96], expected: [130.95, -3.069], tolerance: 1 % }
      - { value: OSI_middle, expected: 0.00266, tolerance: 3 % }

  - name: Developed steady flow, Carreau
    variant: [straight, rigid, steady]
    origin: exact
    source: &developed Quadrature of the developed profile
    expect: [{ value: WSS_middle, expected: 105.17, tolerance: 0.5 % }]

  - name: Developed steady flow, Yeleswarapu
    variant: [straight, rigid, steady, yeleswarapu]
    origin: exact
    source: *developed
    expect: [{ value: WSS_middle, expected: 97.06, tolerance: 0.5 % }]

  - name: A uniform excess pressure
    quick: true
    variant: [straight, steady]
    set: { Vmax: 0, Pout: 100, n: 8 }
    origin: exact
    source: &balance E hw eta = dP (R0 + eta)^2, which has no root above 1875 dyn/cm^2
    expect: [{ value: eta_max, expected: 0.013701, tolerance: 0.1 % }]

  - name: A pressure that the wall cannot hold
    variant: straight
    set: { Vmax: 0, Pout: 2500, n: 8, dt: 0.01 }
    until: 10
    origin: exact
    source: *balance
    expect: [{ outcome: burst }]

  - name: A lumen that is pressed shut
    set: { Pw: 1e6, n: 8 }
    origin: exact
    source: E hw eta = dP (R0 + eta)^2 leaves less than a cell open
    expect: [{ outcome: occluded }]

  # Orders of convergence, from the differences between three runs.
  - name: Newtonian steady flow on 16 cells
    variant: [rigid, steady, newtonian]
    set: { n: 16 }
    observe: &throat { u: "at(flow.x, 0, 0)" }
    expect: [{ value: u, as: newtonian_16 }]
  - name: Newtonian steady flow on 32 cells
    variant: [rigid, steady, newtonian]
    set: { n: 32 }
    observe: *throat
    expect: [{ value: u, as: newtonian_32 }]
  - name: Newtonian steady flow on 64 cells
    variant: [rigid, steady, newtonian]
    set: { n: 64 }
    observe: *throat
    expect: [{ value: u, as: newtonian_64 }]
  - name: Carreau steady flow on 16 cells
    variant: [rigid, steady]
    set: { n: 16 }
    observe: *throat
    expect: [{ value: u, as: carreau_16 }]
  - name: Carreau steady flow on 32 cells
    variant: [rigid, steady]
    set: { n: 32 }
    observe: *throat
    expect: [{ value: u, as: carreau_32 }]
  - name: Carreau steady flow on 64 cells
    variant: [rigid, steady]
    set: { n: 64 }
    observe: *throat
    expect: [{ value: u, as: carreau_64 }]
  - name: Steps of 0.005 s
    set: { n: 8, dt: 0.005 }
    until: 0.14
    observe: *throat
    expect:
      - { value: mean(u), as: u_long }
      - { value: mean(eta_max), as: eta_long }
      - { value: mean(p_inlet), as: p_long }
  - name: Steps of 0.0025 s
    set: { n: 8, dt: 0.0025 }
    until: 0.14
    observe: *throat
    expect:
      - { value: mean(u), as: u_middle }
      - { value: mean(eta_max), as: eta_middle }
      - { value: mean(p_inlet), as: p_middle }
  - name: Steps of 0.00125 s
    set: { n: 8, dt: 0.00125 }
    until: 0.14
    observe: *throat
    expect:
      - { value: mean(u), as: u_short }
      - { value: mean(eta_max), as: eta_short }
      - { value: mean(p_inlet), as: p_short }
  - name: Orders of convergence
    origin: published
    source: The paper has 1.2 to 2 in space, and 1.35 to 1.6 in time
    expect:
      - { name: "space, Newtonian", value: log2((newtonian_16 - newtonian_32) / (newtonian_32 - newtonian_64)), above: 1.7 }
      - { name: "space, Carreau", value: log2((carreau_16 - carreau_32) / (carreau_32 - carreau_64)), above: 1.7 }
      - { name: "time, u", value: log2((u_long - u_middle) / (u_middle - u_short)), above: 1.3 }
      - { name: "time, eta", value: log2((eta_long - eta_middle) / (eta_middle - eta_short)), above: 1.3 }
      - { name: "time, p", value: log2((p_long - p_middle) / (p_middle - p_short)), above: 1.3 }
