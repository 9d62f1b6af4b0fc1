format: 1
name: stenosis-rupture
about: Blood pulses past a plaque in an elastic artery. Where does it stay slow and thick enough to gel, and how hard is that deposit then pulled?
source: Abbas and Mourad, arXiv:2005.07014 (2020)

units: { length: cm, time: s, pressure: Pa }

parameters:
  V0: { value: 5 cm/s, range: [1, 10], about: Peak speed at the middle of the inlet (published) }
  period: { value: 1 s, about: Of the pulse (published) }
  rho: { value: 1.056 g/cm^3, about: Density of the blood (published) }
  mu_0: { value: 0.056 Pa s, range: [0.03, 0.1], about: Viscosity at rest (published) }
  mu_inf: { value: 0.00345 Pa s, about: Viscosity at high shear (published) }
  lambda: { value: 3.313 s, about: Carreau's time (published) }
  n: { value: 0.3568, about: Carreau's exponent (published) }
  memory: { value: 1, range: [-1, 1], about: "The memory term: 1 as printed, 0 off, -1 reversed" }
  C0: { value: 110 N/cm^2, about: "The constant term of the wall's energy, which changes no stress (published)" }
  C1: { value: 100 N/cm^2, about: The wall's first modulus (published) }
  C2: { value: 110 N/cm^2, about: Its second (published) }
  stiffness: { value: 1, range: [1e-4, 1], about: A factor on both (ours) }
  mu_th: { value: 0.04 Pa s, range: [0.03, 0.055], about: Mean viscosity above which blood can gel (published) }
  v_th: { value: 0.1 cm/s, range: [0.02, 0.5], about: Mean speed below which it can (published) }
  E: { value: 14.5 MPa, range: [0.001, 20], about: Young's modulus of the gel (published) }
  nu: { value: 0.492, about: Its Poisson's ratio (published) }
  s_crit: { value: 0 Pa, about: The shear stress that breaks the gel; 0 for none (yours to give) }
  t0: { value: 3 s, about: When the gel sets (published) }
  t_load: { value: 1 s, about: How long it is then loaded (published) }
  dt: { value: 0.01 s, about: The tick (published) }
  L: { value: 6 cm, about: Length of the lumen (ours) }
  H: { value: 1 cm, about: Its height (ours) }
  thickness: { value: 0.1 cm, about: Of the wall (ours) }
  plaque_at: { value: 2.5 cm, range: [1.5, 4], about: Middle of the plaque (ours) }
  plaque_height: { value: 0.5 cm, range: [0.1, 0.7], about: Its height (ours) }
  plaque_width: { value: 0.5 cm, range: [0.3, 1.5], about: Its width (ours) }
  foot: { value: 1, about: "The deposit that is loaded: 1 downstream, -1 upstream (ours)" }
  h: { value: 0.0125 cm, about: Width of the cells round the plaque }

definitions:
  along: (x - plaque_at) / (plaque_width / 2)
  bump: plaque_height * (1 - along^2)
  plaque: max(bump, 0)
  foot_up: plaque_at - plaque_width / 2
  foot_down: plaque_at + plaque_width / 2
  pulse: sin(2 * pi * age / period)^2 * (mod(age, period) < period / 2)
  # The memory term is written for viscosities in Pa s and times in s.
  m: if(age < 0.045 s, 0.035, recent_viscosity / 1 Pa s)
  memory_term: memory * 0.001 Pa s * (age / 1 s) * m^0.2
  mu_floor: 0.1 * mu_inf
  s_max: flow.viscosity * flow.shear_rate

domain:
  origin: [0, -thickness]
  size: [L, H + 2 * thickness]
  grid:
    - spacing: h * min(10, 1 + 9 * max(0, foot_up - 0.1 cm - x, (x - foot_down - 0.1 cm) / 2) / H)
    - spacing: h * (1 + 2 * max(0, y - plaque_height - 0.1 cm) / H)
time: { step: dt }

flow:
  density: rho
  viscosity: max(carreau(flow.shear_rate, mu_0, mu_inf, lambda, n) - memory_term, mu_floor)
  lumen: y > 0 and y > bump and y < H
  boundaries:
    xmin: { inlet: { peak: V0, waveform: pulse } }
    xmax: outlet

warn:
  - { when: min(flow.viscosity) <= mu_floor, say: The memory term has brought the viscosity down to its floor }

averages:
  recent_viscosity: { of: flow.viscosity, last: 0.05 s, initial: mu_0 }

walls:
  lower: { from: [0, (plaque_height + H) / 2], to: [L, (plaque_height + H) / 2], side: right, follows: wall.lumen }
  upper: { from: [0, (plaque_height + H) / 2], to: [L, (plaque_height + H) / 2], follows: far_wall.lumen }

materials:
  tissue: { polynomial: { c: [stiffness * C1, stiffness * C2], bulk: 2000 * stiffness * C1 } }

solids:
  wall:
    material: tissue
    body: { x: [0, foot_up, foot_down, L], y: [-thickness, 0, plaque], elements: [[16, 20, 20], [1, 4]] }
    boundaries:
      outer: { side: [ymin, xmin, xmax], displacement: [0, 0] }
      lumen: { side: ymax }
  far_wall:
    material: tissue
    body: { y: [H, H + thickness], elements: [40, 1] }
    boundaries:
      outer: { side: [ymax, xmin, xmax], displacement: [0, 0] }
      lumen: { side: ymin }

observables:
  speed_max: { value: max(flow.speed), unit: cm/s }
  fluid_stress_max: { value: "max(max(s_max), max(abs(flow.wall_shear)))", unit: Pa }
  inlet_pressure: { value: "mean_along(flow.pressure, 0, 0, 0, H)", unit: Pa }
  viscosity_mean: { value: mean(flow.viscosity), unit: Pa s }
  wall_displacement_max: { value: "max_in(wall.displacement, wall)", unit: um }

look: { field: recent_viscosity }

stages:
  pulses:
    about: Blood flows past the plaque, and its viscosity and speed are averaged
    time: { end: t0 }
    definitions:
      age: t
      # Before the first pulse has peaked, all the blood would count as stagnant.
      gels: mu_bar > mu_th and s_bar < v_th and t > period / 4
    averages:
      mu_bar: { of: flow.viscosity }
      s_bar: { of: flow.speed }
    regions:
      Z: { where: gels, refine: 4 }
      upstream: { where: gels and along < 0, refine: 4, keep: { nearest: [foot_up, 0] } }
      downstream: { where: gels and along > 0, refine: 4, keep: { nearest: [foot_down, 0] } }
      deposit: { where: "if(foot > 0, downstream, upstream)", refine: 4 }
    observables:
      gel_area: { value: Z.size, unit: cm^2 }
      gel_parts: Z.parts
    stop_after: { no_gel: deposit.size == 0 }

  loading:
    about: The deposit at the foot of the plaque has set, and is loaded by the blood and the wall
    time: { end: t_load }
    definitions:
      age: t0 + t
      left: after(pulses, deposit.xmin) - h / 4
      right: after(pulses, deposit.xmax) + h / 4
      top: after(pulses, deposit.ymax) + h / 4
      on_wall: y < plaque + h / 1000
    flow:
      initial: ["after(pulses, flow.x)", "after(pulses, flow.y)"]
    solids:
      gel:
        material: { linear: { young: E, poisson: nu } }
        body:
          x: [left, "clamp(if(foot > 0, foot_down, foot_up), left + h / 8, right - h / 8)", right]
          y: [plaque, "max(plaque, top)"]
          elements: [16, 12]
          where: after(pulses, gels)
          near: ["after(pulses, deposit.x)", "after(pulses, deposit.y)"]
        boundaries:
          G1: { side: all, where: not on_wall, load: flow }
          G2: { side: ymin, displacement: [wall.displacement_x, wall.displacement_y] }
        show: [max_shear, displacement]
    observables:
      gel_displacement: { value: "mean_in(gel.displacement, gel)", unit: um }
      G1_displacement: { value: "mean_on(gel.displacement, gel.G1)", unit: um }
      G2_displacement: { value: "mean_on(gel.displacement, gel.G2)", unit: um }
      G1_traction:
        value: mean_on(hypot(gel.stress_xx * normal_x + gel.stress_xy * normal_y, gel.stress_xy * normal_x + gel.stress_yy * normal_y), gel.G1)
        unit: Pa
      G1_stress: { value: "mean_on(gel.max_shear, gel.G1)", unit: Pa }
      gel_stress_max: { value: "max_in(gel.max_shear, gel)", unit: Pa }
      peak_x: { value: "peak_x_in(gel.max_shear, gel)", unit: cm }
      peak_y: { value: "peak_y_in(gel.max_shear, gel)", unit: cm }
      rupture_ratio: if(s_crit > 0, gel_stress_max / s_crit, 0)
    stop: { ruptured: rupture_ratio >= 1 }

checks:
  - name: Carreau's law
    quick: true
    set: { h: 0.1 }
    until: 0
    observe:
      mu_1: carreau(1 /s, mu_0, mu_inf, lambda, n)
      mu_10: carreau(10 /s, mu_0, mu_inf, lambda, n)
      mu_100: carreau(100 /s, mu_0, mu_inf, lambda, n)
      mu_1000: carreau(1000 /s, mu_0, mu_inf, lambda, n)
      mu_crossing: carreau(0.4366 /s, mu_0, mu_inf, lambda, n)
    origin: exact
    source: The law with the paper's constants
    expect:
      - { value: viscosity_mean, expected: 0.056, tolerance: 0.02 % }
      - { value: mu_1, expected: 0.027098, tolerance: 0.02 % }
      - { value: mu_10, expected: 0.008979, tolerance: 0.02 % }
      - { value: mu_100, expected: 0.004708, tolerance: 0.02 % }
      - { value: mu_1000, expected: 0.003736, tolerance: 0.02 % }
      - { value: mu_crossing, expected: mu_th, tolerance: 0.02 % }

  - name: Memory in still blood
    set: { h: 0.1, V0: 0 }
    until: 3
    record: 3
    expect:
      - { value: viscosity_mean, expected: 0.05432, tolerance: 0.1 %, origin: exact, source: The memory rule at no shear }

  - name: Flow without memory
    set: { memory: 0 }
    until: 3
    record: 0.25
    observe:
      fastest_x: at_max(x, flow.speed)
      fastest_y: at_max(y, flow.speed)
      shear_x: at_max(x, s_max)
      reverse: min(flow.x)
      s_bar_max: max(s_bar)
      s_bar_x: at_max(x, s_bar)
      s_bar_y: at_max(y, s_bar)
      down_area: downstream.size
      down_from: downstream.xmin
      down_to: downstream.xmax
      down_top: downstream.ymax
      up_area: upstream.size
      up_from: upstream.xmin
      up_to: upstream.xmax
      up_top: upstream.ymax
    origin: independent
    source: Q2-Q1 finite elements with a rigid wall
    expect:
      - { value: speed_max, at: 0.25, expected: 9.01, tolerance: 3 % }
      - { value: fluid_stress_max, at: 0.25, expected: 1.67, tolerance: 15 % }
      - { value: inlet_pressure, at: 0.25, expected: 4.29, tolerance: 5 % }
      - { value: viscosity_mean, at: 0.25, expected: 0.0165, tolerance: 5 % }
      - { value: reverse, at: 0.5, expected: -2.26, tolerance: 15 % }
      - { value: s_bar_max, expected: 2.41, tolerance: 5 % }
      - { value: down_area, least: 0.0014 / 2, most: 0.0014 * 2 }
      - { value: up_area, least: 0.0033 / 2, most: 0.0033 * 2 }
      # The reference gives places without a tolerance: ours is four cells for a maximum, and two for an edge.
      - { name: place of the top speed, value: "hypot(fastest_x - 2.52, fastest_y - 0.6)", at: 0.25, below: 0.05 }
      - { value: shear_x, at: 0.25, expected: 2.46, tolerance: 0.05 }
      - { name: place of the top mean speed, value: "hypot(s_bar_x - 2.76, s_bar_y - 0.7)", below: 0.05 }
      - { value: down_from, expected: 2.74, tolerance: 0.025 }
      - { value: down_to, expected: 2.8, tolerance: 0.025 }
      - { value: down_top, expected: 0.05, tolerance: 0.025 }
      - { value: up_from, expected: 2.17, tolerance: 0.025 }
      - { value: up_to, expected: 2.27, tolerance: 0.025 }
      - { value: up_top, expected: 0.07, tolerance: 0.025 }
      - name: the third beat repeats the first
        value: at(speed_max, 2.25) / at(speed_max, 0.25)
        expected: 1
        tolerance: 0.5 %

  - name: The paper's patterns
    record: 0.25
    observe:
      fastest_gap: at_max(hypot(x - 2.5, y - 0.5), flow.speed)
      shear_gap: at_max(hypot(x - 2.5, y - 0.5), s_max)
      eddy_speed: -min(flow.x * (x > 2.75 and x < 3.5))
      # The stream function is 0 on the lower wall, and the flow rate on the upper one.
      eddy_flow: -min(flow.stream_function * (x > 2.75))
      inlet_mu: max(mu_bar * (x < 1))
      inlet_speed: at_max(s_bar, mu_bar * (x < 1))
      mu_A: at(mu_bar, 2.5, 0.55)
      mu_B: at(mu_bar, 2.77, 0.02)
      mu_C: at(mu_bar, 3.1, 0.2)
      s_A: at(s_bar, 2.5, 0.55)
      s_B: at(s_bar, 2.77, 0.02)
      s_C: at(s_bar, 3.1, 0.2)
      down_from: downstream.xmin
      down_bottom: downstream.ymin
      wall_peak_y: peak_y_in(wall.displacement, wall)
    origin: published
    source: Abbas and Mourad 2020, whose geometry is not given
    expect:
      - { name: speed peaks at the tip, value: fastest_gap, at: 0.25, below: 0.2 }
      - { name: so does the stress, value: shear_gap, at: 0.25, below: 0.2 }
      - { name: the flow has all but stopped at 1 s, value: "at(speed_max, 1) / at(speed_max, 0.25)", below: 1 % }
      - { name: closed streamlines behind the plaque, value: eddy_flow, at: 0.5, above: 0.01 }
      - { name: reverse speed there, value: eddy_speed, at: 0.5, above: 0.1 * V0 }
      - { name: thick near the inlet, stage: pulses, value: inlet_mu, above: mu_th }
      - { name: but too fast there, stage: pulses, value: inlet_speed, above: v_th }
      - { name: thick at the foot, stage: pulses, value: mu_B, above: mu_th }
      - { name: B is the thickest probe, stage: pulses, value: "mu_B - max(mu_A, mu_C)", above: 0 }
      - { name: and the slowest, stage: pulses, value: "min(s_A, s_C) - s_B", above: 0 }
      - { name: gel lies at the downstream foot, stage: pulses, value: abs(down_from - 2.75), below: 0.1 }
      - { name: and touches the wall, stage: pulses, value: down_bottom, below: h / 4 }
      - { name: the wall moves most in the upper half of the plaque, value: wall_peak_y, at: 0.25, above: 0.25 }
      - name: and is nearly back at 0.5 s
        value: at(wall_displacement_max, 0.5) / at(wall_displacement_max, 0.25)
        below: 0.25
