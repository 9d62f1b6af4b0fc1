format: 1
name: cylinder
about: Flow past a cylinder in a channel, steady at Re 20 (case 2D-1) and shedding vortices at Re 100 (2D-2)
source: Schaefer and Turek, Notes Numer. Fluid Mech. 52 (1996) 547

units: { length: m, time: s, pressure: Pa }

parameters:
  Um: { value: 0.3 m/s, range: [0.05, 0.6], about: Peak speed at the inlet }
  nu: { value: 0.001 m^2/s, about: Kinematic viscosity }
  rho: { value: 1 kg/m^3, about: Density }
  D: { value: 0.1 m, range: [0.05, 0.2], about: Diameter of the cylinder }
  n: { value: 40, about: Cells across the cylinder }

definitions:
  U: 2 * Um / 3
  front: 0.2 m - D / 2
  back: 0.2 m + D / 2

domain:
  size: [2.2, 0.41]
  # Cells are D / n wide round the cylinder, and grow away from it.
  grid:
    - spacing: D / n * min(10, 1 + 2.4 * max(0, 0.2 m - 0.7 * D - x) / D + 1.2 * max(0, x - 0.2 m - D) / D)
    - spacing: D / n * (1 + 2 * max(0, abs(y - 0.2 m) - 0.7 * D) / D)
time: { step: 1, end: 1 }

flow:
  steady: true
  density: rho
  viscosity: rho * nu
  obstacles:
    cylinder: { disc: { centre: [0.2, 0.2], radius: D / 2 } }
  boundaries:
    xmin: { inlet: { profile: parabolic, peak: Um } }
    xmax: outlet

observables:
  drag: { value: 2 * force_x(cylinder) / (rho * U^2 * D), about: Drag coefficient }
  lift: { value: 2 * force_y(cylinder) / (rho * U^2 * D), about: Lift coefficient }
  dp: at(flow.pressure, front, 0.2) - at(flow.pressure, back, 0.2)
  wake: { value: "zero_along(flow.x, back, 0.2, 1, 0.2, -1)", about: Length of the eddies behind the cylinder }

variants:
  2D-1: {}
  2D-2:
    parameters: { Um: { value: 1.5, range: [1, 2] } }
    time: { step: 0.002, end: 6 }
    flow: { steady: false }
    observables: { wake: null }

checks:
  - name: 2D-1
    variant: 2D-1
    origin: published
    source: Schaefer and Turek (1996), with the best values of the FeatFlow benchmark pages
    expect:
      - { value: drag, expected: 5.579535, tolerance: 1 % }
      - { value: lift, expected: 0.010619, tolerance: 20 % }
      - { value: dp, expected: 0.117520, tolerance: 2 % }
      - { value: wake, expected: 0.0847, tolerance: 3 % }

  - name: 2D-2
    variant: 2D-2
    origin: published
    source: Schaefer and Turek (1996), with the best values of the FeatFlow benchmark pages
    expect:
      - { value: max(drag), during: [5, 6], expected: 3.2274, tolerance: 2 % }
      - { value: max(lift), during: [5, 6], expected: 0.9866, tolerance: 5 % }
      - { value: period(lift), during: [5, 6], as: cycle }
      - { name: Strouhal number, value: D / (U * cycle), expected: 0.3018, tolerance: 2 % }
      - name: dp half a period after the largest lift
        value: at(dp, peak(lift) + cycle / 2)
        during: [5.3, 5.8]
        expected: 2.48
        tolerance: 3 %
