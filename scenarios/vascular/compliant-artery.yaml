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
  OSI_at: "peak_along(OSI, -inner, 0, inner, 0) - inner"

variants:
  straight: { parameters: { g: 0 } }
  stenosed: { parameters: { g: 0.3 } }

  rigid:
    walls: { wall: { string: null } }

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
      OSI_at: { value: "peak_along(OSI, 0, 0.09, end_x, end_y)", about: Along the internal branch }
      internal_share: outflow(internal) / outflow(xmax)

checks:
  - name: Stenosed and compliant, Carreau
    until: 0.36
    origin: independent
    source: &elements Fully coupled Q2-Q1 finite elements, first beat at 0.36 s
    expect:
      - { value: WSS_middle, expected: 173, tolerance: 5 % }
