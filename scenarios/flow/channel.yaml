format: 1
name: channel
about: Developed flow in a channel or a pipe, with variants whose exact solutions are known

units: { length: m, time: s, pressure: Pa }

parameters:
  R: { value: 0.005 m, range: [0.001, 0.01], about: Half-width or radius }
  G: { value: 40 Pa/m, range: [1, 100], about: Pressure gradient }
  mu: { value: 0.00345 Pa s, about: Viscosity }
  rho: { value: 1060 kg/m^3, about: Density }
  n: { value: 32, about: Cells per R }

definitions:
  m: 1 # 2 in a pipe
  exact: G * (R^2 - y^2) / (2 * m * mu)
  exact_shear: G * R / m

# Half of the channel, from its centre line to its wall.
domain: { size: [R, R], grid: [4, n], periodic: [x] }
time: { step: 1, end: 1 }

flow:
  steady: true
  density: rho
  viscosity: mu
  force: [G, 0]
  boundaries: { ymin: symmetry }

observables:
  centre_speed: at(flow.x, 0, 0)
  mean_speed: mean(flow.x)
  wall_shear: at(flow.wall_shear, 0, R)
  velocity_error: max(abs(flow.x - exact)) / max(exact)
  shear_error: max(abs(flow.wall_shear / exact_shear - 1))

variants:
  pipe:
    definitions: { m: 2 }
    domain: { geometry: axisymmetric }

  off-grid:
    about: The wall cuts the last row of cells
    domain: { size: [R, R * (n + 1) / (n + 0.3)], grid: [4, n + 1] }
    flow: { lumen: y < R }

  tilted:
    about: Whole channels at 30 degrees to the grid, 2.5 R apart
    definitions:
      offset: mod(y * cos(30 deg) - x * sin(30 deg) + 1.25 * R, 2.5 * R) - 1.25 * R
      exact: G * (R^2 - offset^2) / (2 * mu) * cos(30 deg)
    domain: { size: [5 * R, 2.5 * R / cos(30 deg)], grid: [5 * n, 3 * n], periodic: [x, y] }
    flow:
      lumen: { distance: abs(offset) - R }
      force: [G * cos(30 deg), G * sin(30 deg)]
      boundaries: null
    observables: { centre_speed: "at(flow.speed, 0, 0)", mean_speed: mean(flow.speed) }

  power-law:
    parameters:
      mu: null
      K: { value: 0.035, about: "Consistency, in Pa s^index" }
      index: { value: 0.5, range: [0.3, 1] }
    definitions:
      exact: index / (index + 1) * (G / (m * K))^(1 / index) * (R^(1 + 1 / index) - y^(1 + 1 / index))
    flow: { viscosity: "power_law(flow.shear_rate, K, index, 1e-6 /s)" }

  carreau:
    parameters: { mu_0: 0.056 Pa s, lam: 3.313 s, index: 0.3568 }
    flow: { viscosity: "carreau(flow.shear_rate, mu_0, mu, lam, index)" }
    observables: { velocity_error: null }

  porous:
    definitions:
      pore: R / 4
      exact: G * pore^2 / mu * (1 - cosh(y / pore) / cosh(R / pore))
      exact_shear: G * pore * tanh(R / pore)
    flow: { porous: { permeability: pore^2 } }

  womersley:
    about: The pressure gradient oscillates. The fluid starts at rest, and settles within a few periods
    parameters:
      n: 64
      alpha: { value: 4, range: [1, 20], about: Womersley number }
    definitions:
      omega: alpha^2 * mu / (rho * R^2)
      cycle: 2 * pi / omega
    time: { step: cycle / 200, end: 12 * cycle }
    flow: { steady: false, equations: stokes, force: [G * cos(omega * t), 0] }
    observables: { velocity_error: null, shear_error: null }

checks:
  - name: Poiseuille channel, 16 cells
    set: { n: 16 }
    expect: [{ value: velocity_error, as: channel }]
  - name: Poiseuille channel
    quick: true
    origin: exact
    source: Poiseuille's law
    expect:
      - { value: velocity_error, below: 0.5 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(channel / velocity_error), least: 1.8 }

  - name: Off-grid channel, 16 cells
    variant: off-grid
    set: { n: 16 }
    expect: [{ value: velocity_error, as: cut_channel }]
  - name: Off-grid channel
    variant: off-grid
    origin: exact
    source: Poiseuille's law
    expect:
      - { value: velocity_error, below: 1 % }
      - { value: shear_error, below: 3 % }
      - { value: log2(cut_channel / velocity_error), least: 1.8 }

  - name: Power-law channel, 16 cells
    variant: power-law
    set: { n: 16 }
    expect: [{ value: velocity_error, as: power_channel }, { value: shear_error, as: power_channel_shear }]
  - name: Power-law channel
    variant: power-law
    origin: exact
    source: The power-law profile
    expect:
      - { value: velocity_error, below: 1 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(power_channel / velocity_error), least: 1.8 }
      - { value: log2(power_channel_shear / shear_error), least: 1.8 }

  - name: Poiseuille pipe, 16 cells
    variant: pipe
    set: { n: 16 }
    expect: [{ value: velocity_error, as: pipe }]
  - name: Poiseuille pipe
    variant: pipe
    origin: exact
    source: Poiseuille's law
    expect:
      - { value: velocity_error, below: 0.5 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(pipe / velocity_error), least: 1.8 }

  - name: Off-grid pipe, 16 cells
    variant: [pipe, off-grid]
    set: { n: 16 }
    expect: [{ value: velocity_error, as: cut_pipe }]
  - name: Off-grid pipe
    quick: true
    variant: [pipe, off-grid]
    origin: exact
    source: Poiseuille's law
    expect:
      - { value: velocity_error, below: 1 % }
      - { value: shear_error, below: 3 % }
      - { value: log2(cut_pipe / velocity_error), least: 1.8 }

  - name: Power-law pipe, 16 cells
    variant: [pipe, power-law]
    set: { n: 16 }
    expect: [{ value: velocity_error, as: power_pipe }, { value: shear_error, as: power_pipe_shear }]
  - name: Power-law pipe
    variant: [pipe, power-law]
    origin: exact
    source: The power-law profile
    expect:
      - { value: velocity_error, below: 1 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(power_pipe / velocity_error), least: 1.8 }
      - { value: log2(power_pipe_shear / shear_error), least: 1.8 }

  - name: Tilted channel, 16 cells
    variant: tilted
    set: { n: 16 }
    expect: [{ value: velocity_error, as: tilted }]
  - name: Tilted channel
    variant: tilted
    origin: exact
    source: Poiseuille's law
    expect:
      - { value: velocity_error, below: 1 % }
      - { value: shear_error, below: 3 % }
      - { value: log2(tilted / velocity_error), least: 1.8 }

  - name: Porous channel, 16 cells
    variant: porous
    set: { n: 16 }
    expect: [{ value: velocity_error, as: porous }, { value: shear_error, as: porous_shear }]
  - name: Porous channel
    quick: true
    variant: porous
    origin: exact
    source: Brinkman's profile
    expect:
      - { value: velocity_error, below: 0.5 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(porous / velocity_error), least: 1.8 }
      - { value: log2(porous_shear / shear_error), least: 1.8 }

  - name: Carreau channel, 16 cells
    variant: carreau
    set: { n: 16 }
    expect: [{ value: mean_speed, as: carreau_channel }, { value: shear_error, as: carreau_channel_shear }]
  - name: Carreau channel
    variant: carreau
    origin: exact
    source: Quadrature of mu(g) g = G y / m
    expect:
      - { value: centre_speed, expected: 0.0666399, tolerance: 0.5 % }
      - { value: mean_speed, expected: 0.0481022, tolerance: 0.5 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(abs((carreau_channel - 0.0481022) / (mean_speed - 0.0481022))), least: 1.8 }
      - { value: log2(carreau_channel_shear / shear_error), least: 1.8 }

  - name: Carreau pipe, 16 cells
    variant: [pipe, carreau]
    set: { n: 16 }
    expect: [{ value: mean_speed, as: carreau_pipe }, { value: shear_error, as: carreau_pipe_shear }]
  - name: Carreau pipe
    quick: true
    variant: [pipe, carreau]
    origin: exact
    source: Quadrature of mu(g) g = G y / m
    expect:
      - { value: centre_speed, expected: 0.0216453, tolerance: 0.5 % }
      - { value: mean_speed, expected: 0.0126762, tolerance: 0.5 % }
      - { value: shear_error, below: 1 % }
      - { value: log2(abs((carreau_pipe - 0.0126762) / (mean_speed - 0.0126762))), least: 1.8 }
      - { value: log2(carreau_pipe_shear / shear_error), least: 1.8 }

  - name: Womersley channel, alpha 4
    variant: womersley
    set: { alpha: 4 }
    origin: exact
    source: Womersley, J. Physiol. 127 (1955) 553
    expect:
      - <<: &centre_speed_amplitude
          name: amplitude of centre_speed
          value: 2 * hypot(mean(centre_speed * cos(omega * t)), mean(centre_speed * sin(omega * t))) * rho * omega / G
          during: [11 * cycle, 12 * cycle]
          tolerance: 1 %
        expected: 1.112804
      - <<: &centre_speed_phase
          name: phase of centre_speed in degrees
          value: -atan2(mean(centre_speed * sin(omega * t)), mean(centre_speed * cos(omega * t))) * 180 / pi
          during: [11 * cycle, 12 * cycle]
          tolerance: 1
        expected: -88.142
      - <<: &mean_speed_amplitude
          name: amplitude of mean_speed
          value: 2 * hypot(mean(mean_speed * cos(omega * t)), mean(mean_speed * sin(omega * t))) * rho * omega / G
          during: [11 * cycle, 12 * cycle]
          tolerance: 1 %
        expected: 0.843612
      - <<: &mean_speed_phase
          name: phase of mean_speed in degrees
          value: -atan2(mean(mean_speed * sin(omega * t)), mean(mean_speed * cos(omega * t))) * 180 / pi
          during: [11 * cycle, 12 * cycle]
          tolerance: 1
        expected: -77.924
      - <<: &wall_shear_amplitude
          name: amplitude of wall_shear
          value: 2 * hypot(mean(wall_shear * cos(omega * t)), mean(wall_shear * sin(omega * t))) / (G * R)
          during: [11 * cycle, 12 * cycle]
          tolerance: 1 %
        expected: 0.248589
      - <<: &wall_shear_phase
          name: phase of wall_shear in degrees
          value: -atan2(mean(wall_shear * sin(omega * t)), mean(wall_shear * cos(omega * t))) * 180 / pi
          during: [11 * cycle, 12 * cycle]
          tolerance: 1
        expected: -45.235

  - name: Womersley channel, alpha 10
    variant: womersley
    set: { alpha: 10 }
    origin: exact
    source: Womersley, J. Physiol. 127 (1955) 553
    expect:
      - { <<: *centre_speed_amplitude, expected: 0.998803 }
      - { <<: *centre_speed_phase, expected: -89.931 }
      - { <<: *mean_speed_amplitude, expected: 0.931976 }
      - { <<: *mean_speed_phase, expected: -85.649 }
      - { <<: *wall_shear_amplitude, expected: 0.100000 }
      - { <<: *wall_shear_phase, expected: -45.000 }

  - name: Womersley pipe, alpha 4
    variant: [pipe, womersley]
    set: { alpha: 4 }
    origin: exact
    source: Womersley, J. Physiol. 127 (1955) 553
    expect:
      - { <<: *centre_speed_amplitude, expected: 1.232077 }
      - { <<: *centre_speed_phase, expected: -80.948 }
      - { <<: *mean_speed_amplitude, expected: 0.706198 }
      - { <<: *mean_speed_phase, expected: -65.568 }
      - { <<: *wall_shear_amplitude, expected: 0.230648 }
      - { <<: *wall_shear_phase, expected: -39.286 }

  - name: Womersley pipe, alpha 10
    variant: [pipe, womersley]
    set: { alpha: 10 }
    origin: exact
    source: Womersley, J. Physiol. 127 (1955) 553
    expect:
      - { <<: *centre_speed_amplitude, expected: 0.993820 }
      - { <<: *centre_speed_phase, expected: -89.855 }
      - { <<: *mean_speed_amplitude, expected: 0.868351 }
      - { <<: *mean_speed_phase, expected: -81.307 }
      - { <<: *wall_shear_amplitude, expected: 0.096545 }
      - { <<: *wall_shear_phase, expected: -42.822 }
