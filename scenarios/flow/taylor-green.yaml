format: 1
name: taylor-green
about: A periodic array of vortices that decays, and may drift, as an exact solution says
source: Taylor and Green, Proc. R. Soc. A 158 (1937) 499

parameters:
  nu: { value: 0.01, range: [0.001, 1], about: Kinematic viscosity }
  drift: { value: 0, range: [0, 2], about: Uniform speed along x }
  n: { value: 64, about: Cells along each side }

definitions:
  decay: exp(-2 * nu * t)
  u: drift + sin(x - drift * t) * cos(y) * decay
  v: -cos(x - drift * t) * sin(y) * decay
  p: (cos(2 * (x - drift * t)) + cos(2 * y)) * decay^2 / 4

domain: { size: [2 * pi, 2 * pi], grid: [n, n], periodic: [x, y] }
time: { step: 0.25, end: 1 }

flow:
  density: 1
  viscosity: nu
  initial: [u, v]
  step: 1 / n

observables:
  energy: mean((flow.x - drift)^2 + flow.y^2) / 2
  # Read on the faces, where the velocity is solved for; between them, interpolation adds an error of h^2 / 8.
  velocity_error: max(abs(at(flow.x - u, x - pi / n, y))) / decay
  pressure_error: max(abs(flow.pressure - p)) / (decay^2 / 2)

checks:
  - name: At rest, 32 cells
    quick: true
    set: { n: 32 }
    expect:
      - { value: velocity_error, as: velocity_32 }
      - { value: pressure_error, as: pressure_32 }

  - name: At rest, 64 cells
    quick: true
    origin: exact
    source: The Taylor-Green solution; the scheme is of second order
    expect:
      - { value: velocity_error, below: 1e-3 }
      - { value: "energy / at(energy, 0)", expected: exp(-4 * nu), tolerance: 0.1 % }
      - { value: log2(velocity_32 / velocity_error), least: 1.8 }
      - { value: log2(pressure_32 / pressure_error), least: 1.8 }

  - name: Drifting, 32 cells
    set: { n: 32, drift: 1 }
    expect:
      - { value: velocity_error, as: drifting_velocity_32 }
      - { value: pressure_error, as: drifting_pressure_32 }

  - name: Drifting, 64 cells
    set: { drift: 1 }
    origin: exact
    source: The Taylor-Green solution; the scheme is of second order
    expect:
      - { value: log2(drifting_velocity_32 / velocity_error), least: 1.8 }
      - { value: log2(drifting_pressure_32 / pressure_error), least: 1.8 }
