format: 1
name: cavity
about: Steady flow in a square box whose lid slides, the usual test of a Navier-Stokes solver
source: Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387

parameters:
  Re: { value: 100, range: [1, 3200], about: Reynolds number }
  n: { value: 64, about: Cells along each side }

domain: { size: [1, 1], grid: [n, n] }
time: { step: 1, end: 1 }

flow:
  steady: true
  density: 1
  viscosity: 1 / Re
  boundaries:
    ymax: { wall: { speed: 1 } }

observables:
  u_min: { value: "min_along(flow.x, 0.5, 0, 0.5, 1)", about: On the vertical centre line }
  v_max: { value: "max_along(flow.y, 0, 0.5, 1, 0.5)", about: On the horizontal centre line }
  v_min: { value: "min_along(flow.y, 0, 0.5, 1, 0.5)", about: On the horizontal centre line }
  energy: integral(flow.speed^2) / 2

variants:
  start-up:
    about: The lid starts suddenly over fluid at rest
    time: { step: 0.25, end: 20 }
    flow: { steady: false }

checks:
  - name: Re 100
    quick: true
    set: { Re: 100, n: 64 }
    origin: published
    source: Botella and Peyret, Comput. Fluids 27 (1998) 421
    observe:
      u_error: >-
        max(
        abs(at(flow.x, 0.5, 0.0547) + 0.03717), abs(at(flow.x, 0.5, 0.0625) + 0.04192),
        abs(at(flow.x, 0.5, 0.0703) + 0.04775), abs(at(flow.x, 0.5, 0.1016) + 0.06434),
        abs(at(flow.x, 0.5, 0.1719) + 0.10150), abs(at(flow.x, 0.5, 0.2813) + 0.15662),
        abs(at(flow.x, 0.5, 0.4531) + 0.21090), abs(at(flow.x, 0.5, 0.5000) + 0.20581),
        abs(at(flow.x, 0.5, 0.6172) + 0.13641), abs(at(flow.x, 0.5, 0.7344) - 0.00332),
        abs(at(flow.x, 0.5, 0.8516) - 0.23151), abs(at(flow.x, 0.5, 0.9531) - 0.68717),
        abs(at(flow.x, 0.5, 0.9609) - 0.73722), abs(at(flow.x, 0.5, 0.9688) - 0.78871),
        abs(at(flow.x, 0.5, 0.9766) - 0.84123))
      v_error: >-
        max(
        abs(at(flow.y, 0.0625, 0.5) - 0.09233), abs(at(flow.y, 0.0703, 0.5) - 0.10091),
        abs(at(flow.y, 0.0781, 0.5) - 0.10890), abs(at(flow.y, 0.0938, 0.5) - 0.12317),
        abs(at(flow.y, 0.1563, 0.5) - 0.16077), abs(at(flow.y, 0.2266, 0.5) - 0.17507),
        abs(at(flow.y, 0.2344, 0.5) - 0.17527), abs(at(flow.y, 0.5000, 0.5) - 0.05454),
        abs(at(flow.y, 0.8047, 0.5) + 0.24533), abs(at(flow.y, 0.8594, 0.5) + 0.22445),
        abs(at(flow.y, 0.9063, 0.5) + 0.16914), abs(at(flow.y, 0.9453, 0.5) + 0.10313),
        abs(at(flow.y, 0.9531, 0.5) + 0.08864), abs(at(flow.y, 0.9609, 0.5) + 0.07391),
        abs(at(flow.y, 0.9688, 0.5) + 0.05906))
    expect:
      - { value: u_error, most: 0.012, source: &ghia "Ghia, Ghia and Shin, J. Comput. Phys. 48 (1982) 387" }
      - { value: v_error, most: 0.012, source: *ghia }
      - { value: u_min, expected: -0.2140424, tolerance: 1 % }
      - { value: v_max, expected: 0.1795728, tolerance: 1 % }
      - { value: v_min, expected: -0.2538030, tolerance: 1 % }

  - name: Re 1000
    set: { Re: 1000, n: 128 }
    origin: published
    source: Botella and Peyret, Comput. Fluids 27 (1998) 421
    observe:
      u_error: >-
        max(
        abs(at(flow.x, 0.5, 0.0547) + 0.18109), abs(at(flow.x, 0.5, 0.0625) + 0.20196),
        abs(at(flow.x, 0.5, 0.0703) + 0.22220), abs(at(flow.x, 0.5, 0.1016) + 0.29730),
        abs(at(flow.x, 0.5, 0.1719) + 0.38289), abs(at(flow.x, 0.5, 0.2813) + 0.27805),
        abs(at(flow.x, 0.5, 0.4531) + 0.10648), abs(at(flow.x, 0.5, 0.5000) + 0.06080),
        abs(at(flow.x, 0.5, 0.6172) - 0.05702), abs(at(flow.x, 0.5, 0.7344) - 0.18719),
        abs(at(flow.x, 0.5, 0.8516) - 0.33304), abs(at(flow.x, 0.5, 0.9531) - 0.46604),
        abs(at(flow.x, 0.5, 0.9609) - 0.51117), abs(at(flow.x, 0.5, 0.9688) - 0.57492),
        abs(at(flow.x, 0.5, 0.9766) - 0.65928))
      v_error: >-
        max(
        abs(at(flow.y, 0.0625, 0.5) - 0.27485), abs(at(flow.y, 0.0703, 0.5) - 0.29012),
        abs(at(flow.y, 0.0781, 0.5) - 0.30353), abs(at(flow.y, 0.0938, 0.5) - 0.32627),
        abs(at(flow.y, 0.1563, 0.5) - 0.37095), abs(at(flow.y, 0.2266, 0.5) - 0.33075),
        abs(at(flow.y, 0.2344, 0.5) - 0.32235), abs(at(flow.y, 0.5000, 0.5) - 0.02526),
        abs(at(flow.y, 0.8047, 0.5) + 0.31966), abs(at(flow.y, 0.8594, 0.5) + 0.42665),
        abs(at(flow.y, 0.9063, 0.5) + 0.51550), abs(at(flow.y, 0.9453, 0.5) + 0.39188),
        abs(at(flow.y, 0.9531, 0.5) + 0.33714), abs(at(flow.y, 0.9609, 0.5) + 0.27669),
        abs(at(flow.y, 0.9688, 0.5) + 0.21388))
    expect:
      - { value: u_error, most: 0.025, source: *ghia }
      - { value: v_error, most: 0.025, source: *ghia }
      - { value: u_min, expected: -0.3885698, tolerance: 2.5 % }
      - { value: v_max, expected: 0.3769447, tolerance: 2.5 % }
      - { value: v_min, expected: -0.5270771, tolerance: 2.5 % }

  - name: Re 100, reached from rest
    variant: start-up
    origin: published
    source: Botella and Peyret, Comput. Fluids 27 (1998) 421
    expect:
      - { value: u_min, expected: -0.2140424, tolerance: 1 % }
      - { value: v_max, expected: 0.1795728, tolerance: 1 % }
      - { value: v_min, expected: -0.2538030, tolerance: 1 % }
