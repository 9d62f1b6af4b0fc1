format: 1
name: plaque-control
about: |
  A ring of plaque in an artery, treated by drawing cholesterol out of its foam cells.
  LDL (L) turns macrophages into foam cells (F), and HDL (H) turns them back, the faster for the dose phi. The plaque
  fills the radii from R to 1 cm, and its inner surface moves as cells are recruited and die.
source: >
  Nasresfahani and Eslahchi, arXiv:2203.04148 (2022), after Friedman, Hao and Hu, J. Differential Equations 259 (2015).
  R0 and T are our choice.
units: { length: cm, time: day, mass: g }

parameters:
  phi: { value: 0 /day, range: [0, 100], about: "The dose: further efflux of cholesterol" }
  K: { value: 100 /day, about: The largest dose; our choice }
  gamma: { value: 0 cm day, range: [0, 1e-7], about: "The price of the dose, which the paper does not have" }
  L0: { value: 0.016 g/cm^3, range: [0.01, 0.02], about: LDL in the blood }
  H0: { value: 0.005 g/cm^3, range: [0.004, 0.007], about: HDL in the blood }
  k1: { value: 10 /day, range: [0, 20], about: Uptake of LDL }
  k2: { value: 10 /day, range: [0, 20], about: Efflux to HDL }
  K1: { value: 1e-2 g/cm^3, about: LDL at which uptake is half saturated }
  K2: { value: 0.5 g/cm^3, about: Foam cells at which efflux is half saturated }
  r1: { value: 2.42e-5 /day, about: Decay of LDL }
  r2: { value: 5.54e-7 /day, about: Decay of HDL }
  D: { value: 8.64e-7 cm^2/day, about: Diffusivity of foam cells }
  D_lipid: { value: 1 cm^2/day, about: Diffusivity of LDL and HDL }
  mu1: { value: 0.015 /day, range: [0, 0.05], about: Death of macrophages }
  mu2: { value: 0.03 /day, range: [0, 0.05], about: Death of foam cells }
  lambda: { value: 2.573e-3 /day, range: [0, 0.01], about: Recruitment of macrophages }
  delta: { value: -2.541e-3 g/cm^3, about: Offset of HDL in the recruitment; it is negative in the paper }
  M0: { value: 5e-5 g/cm^3, about: Macrophages and foam cells together }
  alpha: { value: 1 /cm, about: Exchange of LDL and HDL with the blood }
  beta: { value: 0.01 /cm, about: Loss of foam cells to the blood }
  R0: { value: 0.9 cm, about: Radius of the lumen at the start }
  T: { value: 10 day, about: Length of the treatment }
  n: { value: 16, about: Voxels }

require:
  - { that: H0 + delta > 0, or_refuse: "Recruitment is lambda L / (delta + H), so H0 must exceed -delta" }
  - { that: R0 > 0 and R0 < 1 cm, or_refuse: The lumen's radius R0 lies between 0 and 1 cm }

definitions:
  U: k1 * (M0 - F) * L / (K1 + L)
  X: (k2 + phi) * H * F / (K2 + F)
  recruitment: lambda * L / (delta + H)
  S: (recruitment - mu1) * (1 - f) - mu2 * f
  # The paper's law is the planar one, dv/dr = S.
  velocity: integral_from(S, xmax)

domain:
  geometry: cylindrical
  origin: [R0]
  size: [1 cm - R0]
  grid: [n]
  moving: { xmin: v }

time: { step: 0.25, end: T }

fields:
  # L and H stand still, so besides what diffuses in, the surface takes in or leaves behind what it passes over.
  L:
    about: LDL
    unit: g/cm^3
    initial: L0
    diffusion: D_lipid
    reaction: -U - r1 * L
    boundary: { xmin: { flux: D_lipid * alpha * (L0 - L) - xmin_speed * L } }
  H:
    about: HDL
    unit: g/cm^3
    initial: H0
    diffusion: D_lipid
    reaction: -X - r2 * H
    boundary: { xmin: { flux: D_lipid * alpha * (H0 - H) - xmin_speed * H } }
  # The last term turns the conservative div(v F) into the paper's v dF/dr.
  F:
    about: Foam cells
    unit: g/cm^3
    diffusion: D
    advection: v
    reaction: U - X - (recruitment - mu1 + mu2) * F * (1 - f) + F * divergence(v)
    boundary: { xmin: { flux: -D * beta * F }, xmax: { flux: 0 } }
    tolerance: 1e-5

derived:
  f: { value: F / M0, about: Share of the cells that are foam cells }
  v: { value: velocity, about: Radial velocity of the cells }

stop:
  hdl_exhausted: min(H) + delta <= 0

observables:
  W: { value: xmax - xmin, unit: cm, about: Thickness of the plaque }
  f_outer: { value: "mean_on(f, xmax)", about: Share of foam cells at the outer wall }

look: { field: f }

variants:
  long-lived:
    about: Foam cells that outlive macrophages, so that treatment thins the plaque. These values are our choice.
    parameters: { mu2: 0.003 /day, L0: 0.010 g/cm^3 }
  cylindrical:
    about: The velocity law that fits a ring, div v = S.
    definitions:
      velocity: integral_from(x * S, xmax) / x

studies:
  thinnest:
    about: The ten daily doses that leave the thinnest plaque. With the paper's parameters, that is none.
    observe: { dose: phi }
    optimize: &doses
      controls:
        phi: { between: [0, K], pieces: 10, start: K / 2 }
      minimize: { final: W, running: gamma / 2 * phi^2 }

  priced:
    about: Where treatment helps but has a price, the best dose lies between the bounds.
    variant: long-lived
    set: { gamma: 2e-8 }
    optimize: *doses

checks:
  - name: Untreated
    quick: true
    observe: { L_drop: "1 - mean_on(L, xmax) / L0", H_drop: "1 - mean_on(H, xmax) / H0" }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0748343, tolerance: 2e-6, as: untreated }
      - { value: f_outer, expected: 0.98393, tolerance: 1e-4 }
      - { value: W, at: 1, expected: 0.0975803, tolerance: 2e-6 }
      - { value: L_drop, expected: 2.697e-5, tolerance: 1 % }
      - { value: H_drop, expected: 7.967e-5, tolerance: 1 % }

  - name: Full dose
    set: { phi: 100 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0780385, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.84789, tolerance: 1e-4 }
      - name: treatment leaves a thinner plaque
        value: W - untreated
        below: 0
        origin: published
        source: Nasresfahani and Eslahchi 2022
        known_miss: >
          Treatment turns foam cells into macrophages, which with the paper's parameters die more slowly and recruit
          others. So it always leaves a thicker plaque.

  - name: A small dose
    set: { phi: 0.1 }
    origin: independent
    source: The sum of a separate solver's gradients by ten daily doses
    expect:
      - { name: dW/dphi, value: (W - untreated) / 0.1, expected: 3.6347e-5, tolerance: 0.5 % }

  - name: L0 = 0.014, untreated
    set: { L0: 0.014 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0748223, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.98307, tolerance: 1e-4 }

  - name: L0 = 0.014, full dose
    set: { L0: 0.014, phi: 100 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0779433, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.84087, tolerance: 1e-4 }

  - name: L0 = 0.012, untreated
    set: { L0: 0.012 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0748165, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.98191, tolerance: 1e-4 }

  - name: L0 = 0.012, full dose
    set: { L0: 0.012, phi: 100 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0778729, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.83169, tolerance: 1e-4 }

  - name: L0 = 0.010, untreated
    set: { L0: 0.010 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0748206, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.98030, tolerance: 1e-4 }

  - name: L0 = 0.010, full dose
    set: { L0: 0.010, phi: 100 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0778409, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.81915, tolerance: 1e-4 }

  - name: Long-lived foam cells, untreated
    variant: long-lived
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0969865, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.98040, tolerance: 1e-4 }

  - name: Long-lived foam cells, full dose
    set: { phi: 100 }
    variant: long-lived
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0967588, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.81983, tolerance: 1e-4 }

  - name: Long-lived foam cells, L0 = 0.016, untreated
    set: { L0: 0.016 }
    variant: long-lived
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0971906, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.98400, tolerance: 1e-4 }

  - name: Long-lived foam cells, L0 = 0.016, full dose
    set: { L0: 0.016, phi: 100 }
    variant: long-lived
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0978031, tolerance: 2e-6 }
      - { value: f_outer, expected: 0.84840, tolerance: 1e-4 }

  - name: Cylindrical velocity law
    variant: cylindrical
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0738171, tolerance: 2e-6 }

  - name: No foam cells, L0 = 0.016
    set: { k1: 0, L0: 0.016 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.1017570, tolerance: 2e-6 }

  - name: No foam cells, L0 = 0.014
    set: { k1: 0, L0: 0.014 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0996496, tolerance: 2e-6 }

  - name: No foam cells, L0 = 0.012
    set: { k1: 0, L0: 0.012 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0975859, tolerance: 2e-6 }

  - name: No foam cells, L0 = 0.010
    set: { k1: 0, L0: 0.010 }
    origin: independent
    source: A separate solver
    expect:
      - { value: W, expected: 0.0955649, tolerance: 2e-6 }

  - name: No foam cells, on the line of zero growth
    set: { k1: 0, L0: 0.014335 }
    origin: exact
    source: The plaque keeps its size where lambda L0 / (delta + H0) = mu1
    expect:
      - { value: W, expected: 0.1, tolerance: 2e-6 }

  - name: Steady LDL in a thick ring
    set: { k1: 0, lambda: 0, mu1: 0, mu2: 0, r1: 4, R0: 0.5, n: 64 }
    observe: { inner: "mean_on(L, xmin) / L0", outer: "mean_on(L, xmax) / L0" }
    origin: exact
    source: The solution in modified Bessel functions
    expect:
      - { value: inner, expected: 0.325244, tolerance: 0.01 % }
      - { value: outer, expected: 0.192048, tolerance: 0.01 % }

  - name: Optimal dose
    study: thinnest
    origin: independent
    source: A separate solver, with the adjoint of the well-mixed equations
    expect:
      - &optimal { name: the search converges, value: is_optimal(), least: 1, origin: exact, source: The first-order conditions }
      - { name: largest dose, value: max(optimal(dose)), most: 0 }
      - { value: objective(), expected: 0.0748343, tolerance: 2e-6 }
      - { value: "derivative(phi, 1)", expected: 3.154e-6, tolerance: 0.5 % }
      - { value: "derivative(phi, 5)", expected: 3.755e-6, tolerance: 0.5 % }
      - { value: "derivative(phi, 10)", expected: 3.153e-6, tolerance: 0.5 % }

  - name: Optimal dose with long-lived foam cells
    study: thinnest
    variant: long-lived
    origin: independent
    source: A separate solver
    expect:
      - { name: smallest dose, value: min(optimal(dose)), least: K }
      - { value: objective(), expected: 0.0967588, tolerance: 2e-6 }

  - name: Optimal dose at a price
    study: priced
    origin: independent
    source: The optimum of the well-mixed equations, with its cost from the full ones
    expect:
      - *optimal
      - { value: "control(phi, 1)", expected: 11.1, tolerance: 3 % }
      - { value: "control(phi, 5)", expected: 13.6, tolerance: 3 % }
      - { value: "control(phi, 10)", expected: 11.1, tolerance: 3 % }
      - { value: objective(), expected: 0.0969686, tolerance: 2e-6 }
