format: 1
name: vasculogenesis
about: |
  Scattered endothelial cells that follow their own chemoattractant join into a network, if they are elongated
  Each cell secretes the attractant, which decays in the matrix between cells. Round cells gather into islands
  instead, unless contact with other cells switches their response off.
source: Merks et al., Dev Biol 289:44 (2006); Merks et al., PLoS Comput Biol 4:e1000163 (2008)

units: { length: um, time: h }

parameters:
  L: { value: 120 um, range: [20, 150], about: Target length of a cell }
  chi: { value: 1000, range: [0, 2000], about: Strength of chemotaxis }
  inhibition: { value: 0, range: [0, 1], about: The share of chemotaxis that is lost where two cells meet }
  D: { value: 1e-13 m^2/s, about: Diffusivity of the attractant }
  alpha: { value: 1.8e-4 /s, about: Secretion under cells }
  epsilon: { value: 1.8e-4 /s, about: Decay between cells }
  T: { value: 50, range: [10, 100], about: Temperature }
  n: { value: 282, about: Cells }

definitions:
  covered: fraction()

domain: { size: [1000, 1000], grid: [500, 500] }
time: { step: 30 s, end: 20, record: 0.5 }

fields:
  attractant:
    diffusion: D
    reaction: alpha * covered - epsilon * attractant * (1 - covered)
    boundary: { all: { value: 0 } }
    method: split

potts:
  temperature: T
  walls: { border: { sides: [all] } }
  contact:
    endothelial: { endothelial: 40, medium: 20, border: 100 }

cells:
  endothelial:
    body: potts
    colour: "#c0392b"
    volume: 400 um^2
    energy:
      size: 50
      length: { target: L, strength: 5 }
      connectivity: { penalty: 5000 }
      chemotaxis: { attractant: { strength: chi, into_cells: (1 - inhibition) * chi } }

place:
  - { count: n, region: { box: { from: [167, 167], to: [833, 833] } } }

observables:
  lacunae: { value: lacunae(40 um^2), about: Enclosed spaces of at least ten sites }
  compactness: { value: compactness(), about: The cells' area over that of their convex hull }
  cell_length: average(length)

variants:
  explicit:
    about: The papers' own field scheme, 15 explicit steps in each Monte Carlo step, which is several times slower
    fields: { attractant: { method: explicit, step: 2 s } }
  round:
    about: Cells that are about as long as they are wide form islands
    parameters: { L: 20 um }
    cells: { endothelial: { energy: { connectivity: { penalty: 2000 } } } }
  sprouting:
    about: The 2008 model. A clump of round cells sprouts, because they follow the attractant only at free surfaces
    parameters: { chi: 500, inhibition: 1, alpha: 1e-3 /s, epsilon: 1e-3 /s, n: 128, L: null }
    domain: { size: [400, 400], grid: [200, 200] }
    time: { end: 10000 * 30 s, record: 2.5 }
    fields: { attractant: { method: explicit, step: 2 s } }
    potts: { neighbours: { copy: 20, contact: 20 } }
    cells: { endothelial: { volume: 200 um^2, energy: { size: 25, length: null, connectivity: null } } }
    place:
      - { count: n, lattice: { spacing: 15.2, packing: hexagonal } }

checks:
  - name: Elongated cells form a network
    until: 50
    origin: published
    source: Merks et al. 2006, read off a plot
    expect:
      - { name: most lacunae, value: max(lacunae), expected: 85, tolerance: 10 % }
      - value: lacunae
        at: [10, 20, 30, 50]
        expected: [40, 22, 15, 10]
        tolerance: 10 %
        known_miss: >-
          The count turns on the cells' length, which is 120 um in the authors' files and about 100 um in the paper.
          The first gives more lacunae than were published, and the second fewer
      - name: lacunae within a factor of two of the published numbers
        value: lacunae
        at: [10, 20, 30, 50]
        above: [40 / 2, 22 / 2, 15 / 2, 10 / 2]
        below: [40 * 2, 22 * 2, 15 * 2, 10 * 2]
        origin: chosen
        source: The network lasts and coarsens

  - name: Elongated cells soon enclose spaces
    quick: true
    until: 0.5
    expect:
      - { value: lacunae, above: 10, origin: chosen, source: The scattered cells start with none }

  - name: Round cells form islands
    variant: round
    until: 10
    expect:
      - { name: lacunae at 10 h, value: lacunae, most: 2, origin: chosen, source: Islands enclose next to nothing }

  - name: A clump sprouts with contact inhibition
    variant: sprouting
    replicates: 2
    expect:
      - { value: compactness, expected: 0.35, tolerance: 10 %, origin: published, source: "Merks et al. 2008, read off a plot" }

  - name: A clump stays compact without it
    variant: sprouting
    set: { inhibition: 0 }
    expect:
      - { value: compactness, expected: 0.9, tolerance: 10 %, origin: published, source: "Merks et al. 2008, read off a plot" }
