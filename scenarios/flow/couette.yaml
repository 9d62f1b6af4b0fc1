format: 1
name: couette
about: Flow between a turning cylinder and a fixed one round it, which tests shear stress on curved walls

parameters:
  r1: { value: 1, range: [0.5, 1.5], about: Inner radius }
  r2: { value: 2, about: Outer radius }
  W: { value: 1, range: [0.1, 10], about: Angular speed of the inner cylinder }
  mu: { value: 1, about: Viscosity }
  n: { value: 136, about: Cells along each side; 136 puts 32 on the inner radius }

definitions:
  r: hypot(x, y)
  inner: r < (r1 + r2) / 2
  speed: W * r1^2 * (r2^2 / r - r) / (r2^2 - r1^2)
  stress: 2 * mu * W * r2^2 / (r2^2 - r1^2)

domain: { origin: [-1.05 * r2, -1.06 * r2], size: [2.125 * r2, 2.125 * r2], grid: [n, n] }
time: { step: 1, end: 1 }

flow:
  steady: true
  density: 1
  viscosity: mu
  lumen: { disc: { centre: [0, 0], radius: r2 } }
  obstacles:
    rotor: { disc: { centre: [0, 0], radius: r1 } }
  sliding: ["if(inner, -W * y, 0)", "if(inner, W * x, 0)"]

observables:
  velocity_error: max(hypot(flow.x + speed * y / r, flow.y - speed * x / r)) / (W * r1)
  shear_error: { value: "max(if(r < r1 + 0.1 * (r2 - r1), abs(abs(flow.wall_shear) / stress - 1), 0))", about: Largest on the inner wall }

checks:
  - name: 16 cells per radius
    quick: true
    set: { n: 68 }
    origin: exact
    source: Circular Couette flow
    expect:
      - { value: velocity_error, as: coarse, below: 1 % }

  - name: 32 cells per radius
    origin: exact
    source: Circular Couette flow; the scheme is of second order
    expect:
      - { value: shear_error, below: 3 % }
      - { value: log2(coarse / velocity_error), least: 1.8 }
