format: 1
name: beam
about: An elastic beam on a cylinder sags under its own weight, which tests bending with large rotations
source: Turek and Hron, Lecture Notes in Computational Science and Engineering 53 (2006) 371, case CSM1
units: { length: m, time: s, pressure: Pa }

parameters:
  E: { value: 1.4e6 Pa, range: [3e5, 6e6], about: Young's modulus }
  nu: { value: 0.4, range: [0, 0.499], about: Poisson's ratio }
  rho: { value: 1000 kg/m^3, about: Density }
  g: { value: 2 m/s^2, range: [0, 5], about: Gravity }
  n: { value: 4, about: Cells through the thickness }

domain: { origin: [0.22, 0.1], size: [0.4, 0.14], grid: [200, 70] }
# The beam has no inertia. Time only turns its weight on.
time: { step: 0.1, end: 1 }

solids:
  beam:
    material: { st_venant_kirchhoff: { young: E, poisson: nu } }
    body:
      x: [0.2 + sqrt(0.05^2 - (y - 0.2)^2), 0.6]
      y: [0.19, 0.21]
      elements: [16 * n, n]
    boundaries:
      clamp: { side: xmin, displacement: [0, 0] }
    force: [0, "-rho * g * min(t / 1 s, 1)"]

observables:
  tip_x: { value: "at(beam.displacement_x, 0.6, 0.2)", unit: mm }
  tip_y: { value: "at(beam.displacement_y, 0.6, 0.2)", unit: mm }
  support: { value: reaction_y(beam.clamp), unit: N/m, about: The upward force of the clamp }

checks:
  - name: CSM1
    quick: true
    origin: published
    source: Turek and Hron (2006)
    expect:
      - { value: tip_x, expected: -7.187, tolerance: 3 % }
      - { value: tip_y, expected: -66.10, tolerance: 2 %, as: sag }

  - name: CSM1 on a mesh twice as fine
    set: { n: 8 }
    origin: published
    source: Turek and Hron (2006)
    expect:
      - { value: tip_x, expected: -7.187, tolerance: 3 % }
      - { value: tip_y, expected: -66.10, tolerance: 2 % }
      - { name: change of the sag, value: abs(tip_y / sag - 1), below: 0.005, origin: chosen, source: Convergence with the mesh }
      - name: the clamp bears the weight
        value: support
        expected: 2000 * (0.4 * 0.02 - 0.01 * sqrt(0.0024) - 0.0025 * asin(0.2))
        tolerance: 0.01 %
        origin: exact
        source: rho g times the area, in N/m
