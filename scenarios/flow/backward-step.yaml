format: 1
name: backward-step
about: Steady flow over a backward-facing step, with an eddy on each wall
source: Gartling, Int. J. Numer. Meth. Fluids 11 (1990) 953

parameters:
  Re: { value: 800, range: [50, 800], about: Reynolds number of the mean inlet speed and the channel's height }
  n: { value: 80, about: Cells across the channel }

domain:
  origin: [0, -0.5]
  size: [30, 1]
  grid:
    - spacing: (4 + 2 * max(0, x - 12)) / n
    - n
time: { step: 1, end: 1 }

flow:
  steady: true
  density: 1
  viscosity: 1 / Re
  boundaries:
    xmin: { inlet: { profile: parabolic, mean: 1 }, between: [0, 0.5] }
    xmax: outlet

# An eddy starts and ends where the wall shear stress changes sign. Without the eddy, the value is NaN.
observables:
  lower_end: zero_along(flow.wall_shear, 0, -0.5, 30, -0.5, -1)
  upper_start: zero_along(flow.wall_shear, 0, 0.5, 30, 0.5, 1)
  upper_end: zero_along(flow.wall_shear, 0, 0.5, 30, 0.5, 2)

checks:
  - name: Re 800
    origin: published
    source: Gartling, Int. J. Numer. Meth. Fluids 11 (1990) 953
    expect:
      - { value: lower_end, expected: 6.10, tolerance: 3 % }
      - { value: upper_start, expected: 4.85, tolerance: 3 % }
      - { value: upper_end, expected: 10.48, tolerance: 3 % }
