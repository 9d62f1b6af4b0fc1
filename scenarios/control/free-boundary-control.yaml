format: 1
name: free-boundary-control
about: |
  Steering a free boundary. In `melting`, the default, 36 heaters melt a small square out to a given ellipse.
  In `tank`, an inflow keeps the surface of a draining tank as still as it can. Both are without units.
source: >
  Marburger, Adjoint-based optimal control of time-dependent free boundary problems (Fraunhofer ITWM, preprint).

parameters:
  c: { value: 10, range: [0, 30], about: The power of every heater; our choice }
  beta: { value: -1, range: [-2, -0.1], about: The front's speed for a unit outward slope of temperature }
  th_m: { value: 0, about: Melting temperature }
  th_0: { value: 0, about: Temperature at the start; our choice }
  kappa: { value: 0.01, range: [0, 0.1], about: "Softens the condition on the front; 0 is Stefan's own" }
  a: { value: 1, range: [0.6, 1.3], about: Half-axis of the target along x }
  b: { value: 1, range: [0.6, 1.3], about: Half-axis of the target along y }
  alpha: { value: 2, about: The cost holds the misfit to the power 2 alpha }
  side: { value: 0.6, about: Side of the molten square at the start }
  T: { value: 0.3, about: Length of the run }
  rings: { value: 16, about: Voxels from the centre to the front }
  rays: { value: 64, about: "Voxels round it. A multiple of 8 puts a ray through each corner" }

require:
  - { that: a > 0 and b > 0, or_refuse: The target's half-axes must be positive }
  - { that: alpha > 0, or_refuse: "alpha must be positive, or the cost does not fall towards the target" }
  - { that: kappa >= 0, or_refuse: "kappa must be zero or more, or the front's condition is unstable" }

definitions:
  # Heater c_ij lies at (p_i, p_j), with p = -1, -0.6, ... 1. An optimisation gives each a course of its own.
  c_11: c
  c_12: c
  c_13: c
  c_14: c
  c_15: c
  c_16: c
  c_21: c
  c_22: c
  c_23: c
  c_24: c
  c_25: c
  c_26: c
  c_31: c
  c_32: c
  c_33: c
  c_34: c
  c_35: c
  c_36: c
  c_41: c
  c_42: c
  c_43: c
  c_44: c
  c_45: c
  c_46: c
  c_51: c
  c_52: c
  c_53: c
  c_54: c
  c_55: c
  c_56: c
  c_61: c
  c_62: c
  c_63: c
  c_64: c
  c_65: c
  c_66: c
  x_1: exp(-25 * (x + 1)^2)
  x_2: exp(-25 * (x + 0.6)^2)
  x_3: exp(-25 * (x + 0.2)^2)
  x_4: exp(-25 * (x - 0.2)^2)
  x_5: exp(-25 * (x - 0.6)^2)
  x_6: exp(-25 * (x - 1)^2)
  y_1: exp(-25 * (y + 1)^2)
  y_2: exp(-25 * (y + 0.6)^2)
  y_3: exp(-25 * (y + 0.2)^2)
  y_4: exp(-25 * (y - 0.2)^2)
  y_5: exp(-25 * (y - 0.6)^2)
  y_6: exp(-25 * (y - 1)^2)
  heating: >
    x_1 * (c_11 * y_1 + c_12 * y_2 + c_13 * y_3 + c_14 * y_4 + c_15 * y_5 + c_16 * y_6) +
    x_2 * (c_21 * y_1 + c_22 * y_2 + c_23 * y_3 + c_24 * y_4 + c_25 * y_5 + c_26 * y_6) +
    x_3 * (c_31 * y_1 + c_32 * y_2 + c_33 * y_3 + c_34 * y_4 + c_35 * y_5 + c_36 * y_6) +
    x_4 * (c_41 * y_1 + c_42 * y_2 + c_43 * y_3 + c_44 * y_4 + c_45 * y_5 + c_46 * y_6) +
    x_5 * (c_51 * y_1 + c_52 * y_2 + c_53 * y_3 + c_54 * y_4 + c_55 * y_5 + c_56 * y_6) +
    x_6 * (c_61 * y_1 + c_62 * y_2 + c_63 * y_3 + c_64 * y_4 + c_65 * y_5 + c_66 * y_6)
  slope: dot(gradient(th), edge_normal)
  misfit: x^2 / a^2 + y^2 / b^2 - 1

domain:
  origin: [-1.4, -1.4]
  size: [2.8, 2.8]
  grid: [rings, rays]
  shape: { box: { from: [-side / 2, -side / 2], to: [side / 2, side / 2] } }
  moving: { edge: beta * slope }

time: { step: 0.01, end: T }

fields:
  th:
    about: Temperature of the melt
    initial: th_0
    diffusion: 1
    reaction: heating
    boundary: { edge: { value: th_m - kappa * slope } }

observables:
  area: integral(1)
  heat: integral(th)
  J: { value: "integral_on((misfit^2)^alpha, edge) / 2", about: "The cost, were the run to end now" }
  gap:
    value: max_on(edge_radius * abs(1 - 1 / sqrt(misfit + 1)), edge)
    about: The greatest distance from the front to the target, along a ray

variants:
  melting:
    about: Heaters melt a square outwards. This is the default.
  tank:
    about: >
      A viscous liquid drains from a tank without gravity, past two obstacles, while the inlet is shut. The paper's
      figure is lost, so the places of the ports and the obstacles are our choice.
    parameters:
      c: null
      beta: null
      th_m: null
      th_0: null
      kappa: null
      a: null
      b: null
      alpha: null
      side: null
      rings: null
      rays: null
      nu: { value: 10, range: [1, 20], about: Kinematic viscosity }
      u_max: { value: 3, range: [0, 4], about: Peak speed at the outlet }
      u_in: { value: 0, range: [0, 6], about: Peak speed of the inlet's parabola; 3 balances the outlet }
      tilt: { value: 0, range: [-3, 3], about: "Shifts the inflow towards the top of the inlet, and adds none" }
      T: 2.5
      top: { value: 6, about: Height of the tank's rim. The run ends if the liquid gets there }
      n: { value: 6, about: Cells in a unit of length }
    require:
      - { that: "mod(n, 2) == 0", or_refuse: "n must be even, so that the ports lie on lines of the grid" }
    definitions: null
    fields: null
    domain: { origin: [0, 0], size: [5, top], grid: [5 * n, top * n], shape: null, moving: null }
    time: { step: 0.025 }
    flow:
      density: 1
      viscosity: nu
      surface: { height: 5, stress: gradient }
      obstacles:
        first: { box: { from: [1.5, -1], to: [2, 1] } }
        second: { box: { from: [3, -1], to: [3.5, 1] } }
      boundaries:
        xmin: { between: [0.5, 1.5], inlet: { profile: (u_in + tilt * 2 * (y - 1)) * (1 - 4 * (y - 1)^2) } }
        xmax: { between: [0.5, 1.5], inlet: { peak: -u_max } }
    globals:
      cost: { rate: "integral_on(flow.speed^2, surface) / 2" }
    observables:
      area: 5 * mean(surface.height)
      J: { value: cost, about: The cost so far }
      surface_speed: sqrt(integral_on(flow.speed^2, surface))
      lowest: min(surface.height)
      heat: null
      gap: null

studies:
  heaters:
    about: The 36 x 30 powers that melt the square out to the target, starting from none.
    optimize:
      controls:
        c_11: &heater { between: [0, 100], pieces: 30, start: 0 }
        c_12: *heater
        c_13: *heater
        c_14: *heater
        c_15: *heater
        c_16: *heater
        c_21: *heater
        c_22: *heater
        c_23: *heater
        c_24: *heater
        c_25: *heater
        c_26: *heater
        c_31: *heater
        c_32: *heater
        c_33: *heater
        c_34: *heater
        c_35: *heater
        c_36: *heater
        c_41: *heater
        c_42: *heater
        c_43: *heater
        c_44: *heater
        c_45: *heater
        c_46: *heater
        c_51: *heater
        c_52: *heater
        c_53: *heater
        c_54: *heater
        c_55: *heater
        c_56: *heater
        c_61: *heater
        c_62: *heater
        c_63: *heater
        c_64: *heater
        c_65: *heater
        c_66: *heater
      minimize: J
      continuation: [{ rings: 8, rays: 32 }]
      tolerance: 0.01

  inflow:
    about: The inflow that keeps the surface stillest, starting from a shut inlet. A flow has no reverse pass.
    variant: tank
    optimize:
      method: differences
      controls:
        u_in: { between: [0, 6], pieces: 5, start: 0 }
        tilt: { between: [-3, 3], start: 0 }
      minimize: J
      continuation: [{ n: 4 }]
      tolerance: 0.01

checks:
  - name: Melting
    variant: melting
    observe: &table
      centre: at(th, 0, 0)
      on_axis: at(edge_radius, 1, 0)
      on_diagonal: at(edge_radius, 1, 1)
      power: integral(heating)
      perimeter: integral_on(1, edge)
    origin: independent
    source: &mapped A separate solver on a mapped grid, extrapolated in space and time
    expect:
      - { value: area, expected: 1.900, tolerance: 1 % }
      - { value: heat, expected: 0.733, tolerance: 1 % }
      - { value: centre, expected: 0.751, tolerance: 1 % }
      - { value: on_axis, expected: 0.7664, tolerance: 1 % }
      - { value: on_diagonal, expected: 0.7797, tolerance: 1 % }
      - { value: J, expected: 0.0598, tolerance: 5 % }
      - { value: J / perimeter, expected: 0.01223, tolerance: 5 % }

  - name: Melting with kappa = 0
    variant: melting
    set: { kappa: 0 }
    observe: *table
    origin: independent
    source: *mapped
    expect:
      - { value: area, expected: 1.918, tolerance: 1 % }
      - { value: heat, expected: 0.711, tolerance: 1 % }
      - { value: centre, expected: 0.740, tolerance: 1 % }
      - { value: on_axis, expected: 0.7712, tolerance: 1 % }
      - { value: on_diagonal, expected: 0.7824, tolerance: 1 % }
      - { value: J, expected: 0.0566, tolerance: 5 % }
      - { name: energy put in, value: integral(power), expected: 2.269, tolerance: 1 % }
      - name: heat and latent heat gained
        value: heat + (area - at(area, 0)) / abs(beta)
        expected: integral(power)
        tolerance: 0.5 %
        origin: exact
        source: The balance of energy

  - name: Derivative of the area
    variant: melting
    study: &area_slope { optimize: { controls: { c: {} }, minimize: area, iterations: 0 } }
    origin: independent
    source: *mapped
    expect:
      - { value: derivative(c), expected: 0.212, tolerance: 1 % }

  - name: Derivative of the area with kappa = 0
    variant: melting
    set: { kappa: 0 }
    study: *area_slope
    origin: independent
    source: *mapped
    expect:
      - { value: derivative(c), expected: 0.214, tolerance: 1 % }

  - name: Derivative of J
    variant: melting
    study: &cost_slope { optimize: { controls: { c: {} }, minimize: J, iterations: 0 } }
    origin: independent
    source: *mapped
    expect:
      - { value: derivative(c), expected: -0.0374, tolerance: 5 % }

  - name: Derivative of J with kappa = 0
    variant: melting
    set: { kappa: 0 }
    study: *cost_slope
    origin: independent
    source: *mapped
    expect:
      - { value: derivative(c), expected: -0.0364, tolerance: 5 % }

  - name: No heating
    variant: melting
    quick: true
    set: { c: 0, rings: 4 }
    origin: exact
    source: Nothing moves, and J is an integral round the square
    expect:
      - { value: J, expected: 0.7236, tolerance: 0.5 % }
      - { value: "area - at(area, 0)", expected: 0, tolerance: 1e-12 }

  - name: Even heating that reaches the circle
    variant: melting
    set: { c: 15.4 }
    observe: *table
    origin: independent
    source: *mapped
    expect:
      - { value: area, expected: 3.108, tolerance: 1 % }
      - { value: on_axis, expected: 0.984, tolerance: 1 % }
      - { value: on_diagonal, expected: 1.005, tolerance: 1 % }
      - { value: J, below: 1e-6 }

  - name: Optimal heating for the circle
    variant: melting
    study: heaters
    origin: chosen
    source: Marburger finds the last front very near the circle; the thresholds are ours
    expect: &reached
      - &optimal { name: the search converges, value: is_optimal(), least: 1 }
      - { value: objective(), below: 1e-4 }
      - { value: optimal(gap), below: 0.03 }

  - name: Optimal heating for an ellipse
    variant: melting
    study: heaters
    set: { a: 1.1, b: 0.8 }
    origin: chosen
    source: The same thresholds for a harder target
    expect: *reached

  - name: Tank with a shut inlet
    variant: tank
    observe: &heights
      h_1: at(surface.height, 1.25, 0)
      h_2: at(surface.height, 2.5, 0)
      h_3: at(surface.height, 3.75, 0)
    origin: independent
    source: &stretched A separate solver on a grid that stretches with the surface
    expect:
      - { value: J, expected: 1.378, tolerance: 3 % }
      - { value: surface_speed, expected: 1.14, tolerance: 3 % }
      - { value: h_1, expected: 4.070, tolerance: 0.02 }
      - { value: h_2, expected: 3.515, tolerance: 0.02 }
      - { value: h_3, expected: 3.521, tolerance: 0.02 }
      - { value: lowest, expected: 3.342, tolerance: 0.02 }
      - { value: area / 5, expected: 4, tolerance: 1e-9, origin: exact, source: The outflow is 2 }

  - name: Tank with a balanced inflow
    variant: tank
    set: { u_in: 3 }
    observe: *heights
    origin: independent
    source: *stretched
    expect:
      - { value: J, expected: 0.135, tolerance: 3 % }
      - { value: surface_speed, expected: 0.337, tolerance: 3 % }
      - { value: h_1, expected: 5.069, tolerance: 0.02 }
      - { value: h_2, expected: 5.046, tolerance: 0.02 }
      - { value: h_3, expected: 4.881, tolerance: 0.02 }
      - { value: lowest, expected: 4.880, tolerance: 0.02 }
      - { value: area / 5, expected: 5, tolerance: 1e-9, origin: exact, source: As much enters as leaves }

  - name: Tank with both ports shut
    quick: true
    variant: tank
    set: { u_max: 0, n: 2 }
    until: 0.25
    origin: exact
    source: The liquid stays at rest
    expect:
      - { value: J, expected: 0, tolerance: 1e-20 }
      - { value: lowest, expected: 5, tolerance: 1e-12 }

  - name: Optimal inflow
    variant: tank
    study: inflow
    origin: chosen
    source: Marburger finds that control calms the surface but cannot still it; the bound is 1.03 times the balanced inflow's cost
    expect:
      - *optimal
      - { value: objective(), above: 0, most: 1.03 * 0.135 }
