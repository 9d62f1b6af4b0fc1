format: 1
name: plaque-early
about: An artery is narrowed by a cast. Low shear lets in LDL, macrophages turn it into foam cells, and the wall thickens. Where, and what does that do to the flow?
source: Calvez, Houot, Meunier, Raoult and Rusnakova, ESAIM Proceedings 30 (2010) 1

units: { length: cm, time: day, pressure: dyn/cm^2 }

# Concentrations are pure numbers, in a unit of 1e-5 of the published LDL level in blood, 3.12e-6 g/cm^3.
parameters:
  delta: { value: 0.3, range: [0, 0.4], about: Share of the radius that the cast takes (ours) }
  shift: { value: 0 cm, range: [-0.5, 1], about: How far downstream the cast is moved from x = 1 to 2.5 cm (ours) }
  U: { value: 24 cm/s, range: [10, 30], about: Speed at the centre of the inlet (published) }
  C_in: { value: 1e5, range: [5e4, 2e5], about: LDL in the blood that enters (published) }
  P0: { value: 1.07e-11 cm/s, range: [5e-12, 2e-11], about: Permeability of the endothelium to LDL at the shear tau0 (published) }
  tau0: { value: 6.72 dyn/cm^2, range: [1, 15], about: Scale of the shear (published as 4 eta U / R0) }
  r_ox: { value: 1e-4 /s, range: [2e-5, 3e-4], about: Rate at which LDL oxidises (ours) }
  k_F: { value: 0.02 /s, range: [0.005, 0.05], about: Rate at which macrophages take up oxidised LDL (ours) }
  gamma: { value: 50 /s, range: [20, 100], about: Signal from oxidised LDL above its threshold (ours) }
  lambda: { value: 0.1 /s, range: [0.05, 0.2], about: Decay of the signal (ours) }
  c_th: { value: 2e-4, range: [0, 1e-3], about: Threshold of oxidised LDL (ours) }
  m0: { value: 1 /cm, range: [0.5, 2], about: Scale of recruitment (ours) }
  A: { value: 100, range: [60, 300], about: Foam cells that fill a unit of volume (ours) }
  w: { value: 0.005 cm^3, range: [0.001, 0.02], about: Amount that one agent stands for (ours) }
  R0: { value: 0.5 cm, about: Radius of the artery (published) }
  L: { value: 5 cm, about: Its length (published) }
  h0: { value: 0.05 cm, about: Thickness of the intima (ours) }
  rho: { value: 1.05 g/cm^3, about: Density of the blood (published) }
  eta: { value: 0.035 P, about: Viscosity of the blood (published) }
  p_out: { value: 870 mmHg, about: Pressure at the outlet (published) }
  p_med: { value: 800 mmHg, about: Pressure in the media (published) }
  K: { value: 8.7e-13 cm^2, about: Permeability of the intima (published) }
  mu: { value: 0.03655 P, about: Viscosity of the filtrate (published) }
  Lp: { value: 3e-11 cm^3/dyn/s, about: Hydraulic conductivity of the endothelium (published) }
  D_l: { value: 2.867e-7 cm^2/s, about: Diffusivity of LDL in blood (published) }
  D_i: { value: 1.2e-7 cm^2/s, about: Diffusivity of LDL in the intima (published) }
  d_ox: { value: 1e-3 cm^2/s, about: Diffusivity of oxidised LDL (published) }
  d_M: { value: 1e-5 cm^2/s, about: Diffusivity of macrophages (published) }
  d_S: { value: 1e-3 cm^2/s, about: Diffusivity of the signal (published) }
  n: { value: 48, about: Cells of the flow across R0 }
  nx: { value: 110, about: About the number of cells along the artery }
  dt: { value: 2 h, about: The tick }

definitions:
  s: x - shift
  b: if(s < 1 cm or s > 2.5 cm, 0, if(s < 2 cm, sin(pi * (s - 1 cm) / 2 cm)^2, cos(pi * (s - 2 cm) / 1 cm)^2))
  tau: wall.shear
  xi: P0 * log2(1 + 2 * tau0 / (abs(tau) + tau0))
  c_l: C_in
  Js: xi * (c_l - c_i)
  G: k_F * c_ox * M
  recruitment: d_M * m0 * S / (1 + S)
  # In the hybrid, each agent stands for the amount w.
  M: w * intima.density(macrophage)
  F: w * intima.density(foam)
  thickening: -wall.displacement

domain:
  geometry: axisymmetric
  size: [L, R0 + h0]
  grid:
    - spacing: L / nx * (1.2 - 0.75 * exp(-((s - 2 cm) / 0.7 cm)^2))
    - round(n * (R0 + h0) / R0)
time: { step: dt, end: 63, record: 1 }

# Pressures in the flow are above that at the outlet.
flow:
  steady: true
  solve_change: 0.5 %
  density: rho
  viscosity: eta
  lumen: y < R0 * (1 - delta * b)
  boundaries:
    xmin: { inlet: { rate: pi * R0^2 * U / 2 } }
    xmax: outlet

walls:
  wall: {}

layers:
  intima:
    thickness: h0
    method: implicit
    filtration: { conductivity: K / mu, membrane: Lp, pressure: p_out + wall.pressure, outer_pressure: p_med }
    growth: { rate: G / A, law: stokes }
    fields:
      c_i:
        about: LDL
        diffusion: D_i
        advection: filtration
        reaction: -r_ox * c_i
        boundary: { inner: { flux: Js } }
      c_ox:
        about: Oxidised LDL
        diffusion: d_ox
        reaction: r_ox * c_i - G
      S:
        about: The inflammatory signal
        diffusion: d_S
        reaction: gamma * max(c_ox - c_th, 0) + G - lambda * S
    recruit:
      - { type: macrophage, flux: recruitment / w }
    show: [M]

cells:
  macrophage:
    body: point
    layer: intima
    colour: "#1f6fd0"
    motion: { diffusivity: d_M }
    transitions:
      - { rate: k_F * c_ox, become: foam }
  foam:
    body: point
    layer: intima
    colour: "#e8b43a"

observables:
  intima_volume: { value: intima.volume, unit: cm^3 }
  thickening_max: { value: max(thickening), unit: um }
  shear_max: max(tau)
  LDL: integral(c_i)
  signal: integral(S)
  macrophages: { value: integral(M), about: Their amount; w for each agent }
  foam_cells: { value: integral(F), about: Likewise }

look: { field: c_i }

variants:
  hybrid: {}

  continuum:
    parameters: { dt: 6 h }
    definitions: { M: null, F: null }
    cells: null
    layers:
      intima:
        method: adaptive
        recruit: null
        show: null
        fields:
          M:
            about: Macrophages
            diffusion: d_M
            reaction: -G
            boundary: { inner: { flux: recruitment } }
          F:
            about: Foam cells
            reaction: G
    look: { field: F }

  # LDL is solved in the blood too, and piles up against the wall as the filtrate leaves it behind.
  lumen-ldl:
    definitions: { c_l: null }
    layers:
      intima:
        lumen:
          fields:
            c_l:
              about: LDL in the blood
              initial: C_in
              inflow: C_in
              diffusion: D_l
              boundary: { wall: { flux: -Js } }

  clamped:
    layers: { intima: { growth: { ends: clamped } } }

  radial:
    layers: { intima: { growth: { law: radial } } }

  # A straight centimetre of artery whose wall stays as it is.
  column:
    parameters: { delta: 0, L: 1 cm, nx: 4, n: 20, dt: 1 h }
    domain: { grid: [nx, round(n * (R0 + h0) / R0)] }
    time: { end: 7 }
    layers: { intima: { growth: null } }

checks:
  - name: Radial column
    quick: true
    variant: [continuum, column]
    observe:
      Jv: at(intima.filtration, L / 2, 0)
      mean_c_i: mean(c_i)
      mean_c_ox: mean(c_ox)
      mean_M: mean(M)
      mean_S: mean(S)
      mean_F: mean(F)
    record: 1 h
    origin: independent
    source: Quadratic finite elements, on a wall that does not move
    expect:
      - value: Jv
        expected: (p_out - p_med) / (1 / Lp + mu / K * R0 * log(1 + h0 / R0))
        tolerance: 0.1 %
        origin: exact
        source: The membrane and the annulus in series
      - { value: mean_c_i, at: &times [1 h, 6 h, 1, 7], expected: [0.0743, 0.1735, 0.1796, 0.1796], tolerance: &shares [3 %, 1 %, 1 %, 1 %] }
      - { value: mean_c_ox, at: *times, expected: [1.641e-3, 8.39e-4, 4.815e-4, 4.078e-4], tolerance: *shares }
      - { value: mean_M, at: *times, expected: [0.2326, 1.036, 1.865, 2.202], tolerance: *shares }
      - { value: mean_S, at: *times, expected: [0.722, 0.3196, 0.1409, 0.1041], tolerance: *shares }
      - { value: mean_F, at: *times, expected: [0.01266, 0.2741, 1.434, 10.74], tolerance: *shares }
      - { value: mean_M, as: M_limit }
      - { value: mean_F, as: F_limit }

  - name: Onset in the column
    variant: [continuum, column]
    set: { dt: 20 s }
    observe: { mean_c_ox: mean(c_ox) }
    until: 1 h
    record: 20 s
    origin: independent
    source: Quadratic finite elements
    expect:
      - { value: "reaches(mean_c_ox, c_th)", expected: 404 s, tolerance: 3 % }
      - { value: max(mean_c_ox), expected: 2.27e-3, tolerance: 3 % }
      - { value: peak(mean_c_ox), expected: 1950 s, tolerance: 3 % }

  - name: Column of large agents
    variant: column
    set: { w: 4e-3 }
    replicates: 8
    observe: &agents { mean_M: mean(M), mean_F: mean(F) }
    record: 2 h
    origin: exact
    source: As w falls, the agents tend to the continuum, with noise that goes as the root of w
    expect:
      - { value: &scatter "mean((mean_M / M_limit - 1)^2)", during: [5, 7], as: large_scatter }

  - name: Column of middling agents
    variant: column
    set: { w: 1e-3 }
    replicates: 8
    observe: *agents
    record: 2 h
    origin: independent
    source: Quadratic finite elements for the continuum
    expect:
      - { value: mean_M, expected: 2.202, tolerance: 5 % }
      - { value: mean_F, expected: 10.74, tolerance: 3 % }
      - { value: *scatter, during: [5, 7], as: middling_scatter }

  - name: Column of small agents
    variant: column
    set: { w: 2.5e-4 }
    replicates: 8
    observe: *agents
    record: 2 h
    origin: exact
    source: As w falls, the agents tend to the continuum, with noise that goes as the root of w
    expect:
      - { value: mean_M, expected: M_limit, tolerance: 2.5 % }
      - { value: mean_F, expected: F_limit, tolerance: 1.5 % }
      - { value: *scatter, during: [5, 7], as: small_scatter }
      - { name: order in w of the macrophages' distance from the continuum, value: log(large_scatter / small_scatter) / log(16) / 2, expected: 0.5, tolerance: 0.2 }
      - { value: middling_scatter, above: small_scatter, below: large_scatter }

  - name: Straight tube
    variant: [continuum, lumen-ldl]
    set: { delta: 0, nx: 60, n: 24 }
    until: 0.25
    observe:
      shear: at(tau, 2, 0)
      drop: at(wall.pressure, 0, 0) - at(wall.pressure, L, 0)
      permeability: at(xi, 2, 0) / P0
      pile_up: at(c_l.surface, 2, 0) / C_in - 1
    origin: exact
    source: Poiseuille's flow, and Leveque's boundary layer to first order
    expect:
      - { value: shear, at: 0, expected: 2 * eta * U / R0, tolerance: 1 % }
      - { value: drop, at: 0, expected: 4 * eta * U * L / R0^2, tolerance: 1 % }
      - { value: permeability, at: 0, expected: 1.2224, tolerance: 0.2 % }
      - { value: 1 + pile_up, expected: 1.026, tolerance: 0.001 }

  - name: Continuum
    variant: continuum
    observe: &table
      shear_min: min(tau)
      separation: zero_along(tau, 0, 0, L, 0)
      reattachment: zero_along(tau, 0, 0, L, 0, -1)
      drop: at(wall.pressure, 0, 0) - at(wall.pressure, L, 0)
      upstream: at(thickening, 0.5, 0)
      throat: at(thickening, 2, 0)
      eddy: at(thickening, 3, 0)
      downstream: at(thickening, 4.5, 0)
      thickest_at: peak_along(thickening, 0, 0, L, 0)
      thickening_min: min(thickening)
      thinnest_at: peak_along(-thickening, 0, 0, L, 0)
    origin: independent
    source: Quadratic finite elements, with LDL at its inlet value along the wall
    expect:
      - { value: shear_max, at: [0, 21, 63], expected: [27.2, 29.7, 40], tolerance: [5 %, 5 %, 10 %] }
      - { value: shear_min, at: [0, 21, 63], expected: [-2.03, -2.23, -2.8], tolerance: 10 % }
      - { value: separation, at: [0, 21, 63], expected: [2.165, 2.176, 2.204], tolerance: 0.04 }
      - { value: reattachment, at: [0, 21, 63], expected: [3.716, 3.568, 3.244], tolerance: 0.1 }
      - &drop { value: drop, at: [0, 21, 63], expected: [206.2, 233.4, 313], tolerance: 3 % }
      - &upstream { value: upstream, at: [21, 63], expected: [179 um, 572 um], tolerance: 4 % }
      - { value: throat, at: [21, 63], expected: [117 um, 365 um], tolerance: 4 % }
      - &eddy { value: eddy, at: [21, 63], expected: [210 um, 696 um], tolerance: 4 % }
      - &downstream { value: downstream, at: [21, 63], expected: [214 um, 682 um], tolerance: 4 % }
      - &thickest { value: thickening_max, at: [21, 63], expected: [232, 753], tolerance: 4 % }
      - { value: thickest_at, at: [21, 63], expected: [3.67, 3.53], tolerance: 0.15 }
      - &thinnest { value: thickening_min, at: [21, 63], expected: [93 um, 290 um], tolerance: 8 % }
      - { value: thinnest_at, at: [21, 63], expected: 1.77, tolerance: 0.1 }
      - { value: intima_volume, at: 0, expected: 0.7893, tolerance: 0.0001 }
      - &gain { name: volume gained, value: "intima_volume - at(intima_volume, 0)", at: [21, 63], expected: [0.2791, 0.8552], tolerance: 2 % }
      - &LDL { value: LDL, at: [21, 63], expected: [0.1594, 0.1545], tolerance: 3 % }
      - { value: macrophages, at: [21, 63], expected: [1.757, 1.638], tolerance: 3 % }
      - { value: signal, at: [21, 63], expected: [0.1343, 0.2235], tolerance: 3 % }
      - { value: "A * (intima_volume - at(intima_volume, 0)) / foam_cells", expected: 1, tolerance: 1e-9, origin: exact, source: Only foam cells take up room }
      - &shape { name: "thick, thin, thick", value: "min(upstream, downstream) / throat", above: 1, origin: published, source: "The wall thickens before and after the cast, and less within it" }

  - name: Hybrid
    variant: hybrid
    observe: *table
    origin: independent
    source: Quadratic finite elements for the continuum
    expect:
      - *drop
      - *upstream
      - { value: throat, at: 63, expected: 365 um, tolerance: 4 % }
      - *eddy
      - *downstream
      - *thickest
      - *thinnest
      - *gain
      - *LDL
      - *shape

  - name: Hybrid, eight runs to day 21
    about: Few agents have passed the throat by then, so its thickening scatters by 3.5 % from run to run
    variant: hybrid
    replicates: 8
    until: 21
    observe: { throat: "at(thickening, 2, 0)" }
    origin: independent
    source: Quadratic finite elements for the continuum
    expect:
      - { value: throat, expected: 117 um, tolerance: 4 % }

  - name: LDL solved in the blood
    variant: [continuum, lumen-ldl]
    observe:
      most: max(c_l.surface) / C_in - 1
      least: min_along(c_l.surface, 0.5, 0, L, 0) / C_in - 1
    origin: independent
    source: Quadratic finite elements
    expect:
      - { name: volume gained, value: "intima_volume - at(intima_volume, 0)", expected: 0.873, tolerance: 2 % }
      - { name: least pile-up past the first 0.5 cm, value: least, at: 1, expected: 0.016, tolerance: 10 % }
      - { name: most pile-up, value: most, at: 1, expected: 0.034, tolerance: 10 % }
