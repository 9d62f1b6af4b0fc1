format: 1
name: pressure-pulse
about: A pulse of pressure runs along a channel with an elastic wall, which is far lighter than the fluid that it moves
source: After Formaggia, Gerbeau, Nobile and Quarteroni, Comput. Methods Appl. Mech. Eng. 191 (2001) 561

units: { length: cm, time: s, pressure: dyn/cm^2 }

parameters:
  P: { value: 2e4 dyn/cm^2, range: [2e3, 5e4], about: Height of the pulse }
  E: { value: 0.75e6 dyn/cm^2, range: [0.3e6, 2e6], about: Young's modulus of the wall }
  kG: { value: 2.5e5 dyn/cm^2, range: [0, 1e6], about: Its shear modulus }
  gam: { value: 0.01 g/s, range: [0, 100], about: Its viscosity }
  hw: { value: 0.1 cm, about: Its thickness }
  rho_w: { value: 1.1 g/cm^3, about: Its density }
  nu: { value: 0.5, about: Its Poisson's ratio }
  rho: { value: 1 g/cm^3, about: Density of the fluid }
  mu: { value: 0.035 P, about: Its viscosity }
  R: { value: 0.5 cm, about: Half the width of the channel }
  n: { value: 20, about: Cells across R }
  dt: { value: 5e-5 s, about: The time step }

domain: { size: [6, 1.4 * R], grid: [6 * n, round(1.4 * n)] }
time: { step: 2e-4, end: 0.012 }

flow:
  density: rho
  viscosity: mu
  lumen: y < R
  step: dt
  boundaries:
    xmin: { inlet: { pressure: P, waveform: "if(t < 5 ms, sin(pi * t / 5 ms)^2, 0)" } }
    xmax: outlet
    ymin: symmetry

walls:
  wall:
    string:
      mass: rho_w * hw
      tension: kG * hw
      stiffness: E * hw / ((1 - nu^2) * R^2)
      viscosity: gam

observables:
  crest: max_along(wall.displacement, 0, 0, 6, 0)
  crest_at: peak_along(wall.displacement, 0, 0, 6, 0)

checks:
  - name: The pulse
    quick: true
    origin: independent
    source: Fully coupled Q2-Q1 finite elements on a moving mesh
    expect:
      - { value: crest, at: [0.004, 0.008, 0.012], expected: [0.0416, 0.0425, 0.0404], tolerance: 5 % }
      - { value: crest_at, at: [0.004, 0.008, 0.012], expected: [0.64, 2.23, 3.85], tolerance: 0.1 }

  - name: A pulse so small that it is linear
    set: { P: 20 }
    origin: independent
    source: The same elements on a fixed mesh without convection, for a pulse a thousand times as high
    expect:
      - { value: 1000 * crest, at: [0.004, 0.008, 0.012], expected: [0.0410, 0.0413, 0.0386], tolerance: 5 % }
      - { value: crest_at, at: [0.004, 0.008, 0.012], expected: [0.61, 2.10, 3.62], tolerance: 0.1 }
