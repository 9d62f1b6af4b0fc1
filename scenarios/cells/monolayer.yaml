format: 1
name: monolayer
about: |
  One cell grows into a sheet of 10,000 that push each other aside, with or without contact inhibition
  A cell's area grows by its starting area in each cycle, and it halves at a size drawn at its birth. It grows only
  while the share of its area that no neighbour overlaps is at least beta, and that of its rim at least gamma.
source: The OpenVT monolayer growth benchmark

units: { length: um, time: min }

parameters:
  beta: { value: 0, range: [0, 0.99], about: The least free area at which a cell grows }
  gamma: { value: 0, range: [0, 0.9], about: The least free rim at which a cell grows }
  spread: { value: 0.4, range: [0, 0.5], about: "SD of the area at division, whose mean is 2, in starting areas" }
  R: { value: 5 um, about: The first cell's radius }
  push: { value: 10 um/min, range: [5, 20], about: Repulsion }
  T: { value: 88.7 min, about: The time that a squeezed row of 11 cells takes to reach a width of 9 diameters }
  goal: { value: 10000, about: The number of cells at which the run stops }

definitions:
  cycle: 5 * T
  A0: pi * R^2

domain: { size: [3000, 3000], origin: [-1500, -1500] }
time: { step: cycle / 100, end: 100 * cycle, record: cycle / 20 }

mechanics: { step: 0.1 }

cells:
  epithelial:
    radius: R
    repulsion: push
    adhesion: 0
    reach: 1
    variables:
      X: { initial: "normal(2, spread)", about: "The area at which it divides, in starting areas" }
    growth: if(free_area >= beta and free_rim >= gamma, A0 / cycle, 0)
    transitions:
      - { when: area >= X * A0, divide: true, set: { X: "normal(2, spread)" } }

place:
  - { type: epithelial, at: [[0, 0]] }

stop:
  full: count() >= goal

observables:
  cells: count()
  cycles: t / cycle
  extent: { value: "largest(sqrt(x^2 + y^2))", about: From the first cell's place to the furthest centre }
  growing: count(free_area >= beta and free_rim >= gamma) / count()

variants:
  relaxation:
    about: Eleven cells in a row, squeezed to half their width, push apart. Width is in diameters
    time: { step: 0.1, end: 5 * T, record: 0.1 }
    mechanics: { method: adams-bashforth }
    cells: { epithelial: { variables: null, growth: null, transitions: null } }
    place:
      - { type: epithelial, count: 11, lattice: { spacing: R }, region: { box: { from: [-5.5 * R, 0], to: [5.5 * R, 0] } } }
    stop: null
    observables:
      { cells: null, cycles: null, extent: null, growing: null, width: (largest(x) - smallest(x)) / (2 * R) }
  flanked:
    about: With relaxation, five uncompressed cells more at each end, set evenly to give the starting width of 14.5
    place:
      - { type: epithelial, count: 11, lattice: { spacing: R }, region: { box: { from: [-5.5 * R, 0], to: [5.5 * R, 0] } } }
      - { type: epithelial, at: [[6.5 * R, 0], [8.5 * R, 0], [10.5 * R, 0], [12.5 * R, 0], [14.5 * R, 0]] }
      - { type: epithelial, at: [[-6.5 * R, 0], [-8.5 * R, 0], [-10.5 * R, 0], [-12.5 * R, 0], [-14.5 * R, 0]] }
  linear:
    about: A force in proportion to the overlap, with which the row relaxes in 18.28 min
    parameters: { T: 18.2817 min }
    mechanics: { law: { force: push * (1 - distance / (a.radius + b.radius)) } }
    cells: { epithelial: { repulsion: null, adhesion: null } }
  pair:
    about: With relaxation, two cells with PhysiCell's default size, adhesion and reach
    parameters: { R: 8.4127 um }
    cells: { epithelial: { adhesion: null, reach: null } }
    place:
      - { type: epithelial, at: [[0, 0], [R, 0]] }
  potts:
    about: The same growth with cells that have shapes. A cell starts with 50 sites, and T is 155 Monte Carlo steps
    parameters: { R: 3.9894 um, push: null }
    domain: { size: [1400, 1400], origin: [-700, -700] }
    mechanics: null
    potts: &lattice
      site: 1
      step: T / 155
      temperature: 20
      energy: { size: 2 }
      contact: { epithelial: { epithelial: 20, medium: 10 } }
    cells: { epithelial: { body: potts, repulsion: null, adhesion: null, reach: null } }
  potts-relaxation:
    about: Eleven Potts cells in a strip are held at half their area for 100 steps, and then let go. A tick is one step
    parameters: { T: 155 min, push: null }
    domain: { size: [150, 5], origin: [-75, 0], periodic: [x, y] }
    time: { step: 1, end: 100 + 5 * T, record: 1 }
    mechanics: null
    potts: *lattice
    cells:
      epithelial:
        { body: potts, placed_as: block, radius: null, volume: 25, repulsion: null, adhesion: null, reach: null,
          variables: null, growth: null, transitions: [{ when: t > 100, set: { volume: 50 } }] }
    place:
      - { type: epithelial, count: 11, lattice: { spacing: 5 } }
    stop: null
    observables: { cells: null, cycles: null, extent: null, growing: null, width: (largest(x) - smallest(x)) / 10 }

checks:
  - name: Relaxation of 11 cells
    quick: true
    variant: relaxation
    expect:
      - { value: "reaches(width, 9)", expected: 88.7, tolerance: 0.2, origin: peer, source: PhysiCell's OpenVT results }
      - value: width
        at: [T / 4, T / 2, 2 * T, 5 * T]
        expected: [7.563, 8.352, 9.440, 9.759]
        tolerance: 0.01
        origin: independent
        source: An accurate integration of the row's equations

  - name: Relaxation of 11 cells by the linear law
    quick: true
    variant: [relaxation, linear]
    origin: independent
    source: An accurate integration of the row's equations
    expect:
      - { value: "reaches(width, 9)", expected: 18.2817, tolerance: 0.04 }
      - { value: width, at: [T / 4, T / 2, 2 * T, 5 * T], expected: [6.945, 7.902, 9.773, 9.997], tolerance: 0.01 }

  - name: Relaxation of 21 cells
    quick: true
    variant: [relaxation, flanked]
    origin: peer
    source: PhysiCell's OpenVT results
    expect:
      - { value: width, at: [0, T, 2 * T, 5 * T], expected: [14.5, 16.22, 17.34, 18.59], tolerance: 0.01 }

  - name: A default pair at rest
    quick: true
    variant: [relaxation, pair]
    origin: exact
    source: Repulsion and adhesion balance at 20/21 of a diameter
    expect:
      - { name: distance in um, value: 2 * R * width, expected: 16.024, tolerance: 0.001 }

  - name: Uninhibited growth
    replicates: 8
    expect:
      - { outcome: full, origin: exact, source: Growth has no bound }
      - { value: cycles, expected: 13.57, tolerance: 3 %, origin: peer, source: PhysiCell's OpenVT results }

  - name: Division at twice the starting area
    set: { spread: 0 }
    origin: exact
    source: The count doubles in each cycle, and 2^14 is the first power of two over 10,000
    expect:
      - { value: cycles, expected: 14, tolerance: 0.02 }
      - { value: cells, expected: 16384, tolerance: 0 }

  - name: Relaxation of 11 Potts cells
    variant: potts-relaxation
    replicates: 100
    until: 600
    origin: peer
    source: The Potts engines of the OpenVT benchmark
    expect:
      - { name: steps to a width of 9, value: "reaches(width, 9) - 100", expected: 155, tolerance: 10 % }
