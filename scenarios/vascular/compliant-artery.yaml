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
  inner: 0.92 * L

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

variants:
  straight: { parameters: { g: 0 } }
  stenosed: { parameters: { g: 0.3 } }
  rigid: { walls: { wall: { string: null } }, definitions: { a: null, b: null, c: null, m: null } }
  newtonian: { definitions: { mu: (mu_0 + mu_inf) / 2 } }
