format: 1
name: cell-aggregation
about: |
  Contact-inhibited chemotaxis in the form in which Potts engines are compared with one another
  Four hundred cells grow from single sites and join into a network. Lengths are in sites, and times in Monte Carlo steps.
source: The OpenVT angiogenesis reference model (github.com/MichaelKuecken/angiogenesis-cpm), after Merks et al. 2008

parameters:
  chi: { value: 500, range: [0, 1000], about: Strength of chemotaxis at free surfaces }
  s: { value: 0.1, range: [0, 1], about: Saturation of the response }
  D: { value: 1, about: Diffusivity of the attractant }
  alpha: { value: 0.3, about: Secretion under cells }
  epsilon: { value: 0.3, about: Decay between cells }
  T: { value: 5, range: [1, 20], about: Temperature }

definitions:
  covered: fraction()

# Each site is centred on its index.
domain: { size: [200, 200], grid: [200, 200], origin: [-0.5, -0.5], periodic: [x, y] }
time: { step: 1, end: 500, record: 10 }

fields:
  attractant:
    diffusion: D
    reaction: alpha * covered - epsilon * attractant * (1 - covered)
    method: explicit
    step: 0.1

potts:
  temperature: T
  neighbours: { copy: 4, contact: 20 }
  contact:
    endothelial: { endothelial: 1, medium: 4 }

cells:
  endothelial:
    body: potts
    colour: "#c0392b"
    volume: 50
    placed_as: site
    energy:
      size: 5
      chemotaxis: { attractant: { strength: chi, saturation: s, into_cells: 0 } }

place:
  - { lattice: { spacing: 10, anchor: [5, 5] } }

observables:
  cell_area: average(sites)
  cell_bonds: average(perimeter)
  lacunae: lacunae(10)

variants:
  one-cell:
    about: A single cell with no field
    fields: null
    cells: { endothelial: { energy: { chemotaxis: null } } }
    place:
      - { at: [[100, 100]] }
    observables: { lacunae: null, moved_x: average(displacement.x), moved_y: average(displacement.y) }
  point-source:
    about: The field round one site that secretes and never moves
    cells: { endothelial: { energy: { frozen: true } } }
    place:
      - { at: [[100, 100]] }
    observables: { cell_area: null, cell_bonds: null, lacunae: null, probe: "at(attractant, 80, 80)" }
  frozen-cell:
    about: With point-source, the 49 sites of the reference's motionless cell
    place:
      - lattice: { spacing: 1, anchor: [0, 0] }
        region:
          any:
            - box: { from: [97, 99], to: [97, 102] }
            - box: { from: [98, 98], to: [99, 103] }
            - box: { from: [100, 98], to: [103, 104] }
            - box: { from: [104, 99], to: [104, 103] }

checks:
  - name: One cell
    variant: one-cell
    replicates: 100
    origin: peer
    source: The reference model's results for 100 runs, over steps 100 to 500
    expect:
      - { value: mean(cell_area), during: [100, 500], expected: 48.80, tolerance: 0.1 }
      - { value: sd(cell_area), during: [100, 500], expected: 0.72, tolerance: 10 % }
      - { value: mean(cell_bonds), during: [100, 500], expected: 281, tolerance: 1 % }
      - name: squared displacement, within two standard errors of the difference
        value: (moved_x - at(moved_x, 100))^2 + (moved_y - at(moved_y, 100))^2
        expected: 6.8
        tolerance: 2 * sqrt(2) * 0.8

  # The reference took 11 field steps in each of its steps where 10 were meant, so its step 10 is our time 11.
  - name: The field of a point source
    quick: true
    variant: point-source
    until: 110
    record: 11
    origin: peer
    source: The reference model's Artistoo results at steps 10, 20, 50 and 100
    expect:
      - { value: probe, at: [11, 22, 55, 110], expected: [4.2659e-13, 6.6433e-10, 2.6111e-9, 2.6138e-9], tolerance: 0.02 % }

  - name: The field of a frozen cell
    variant: [point-source, frozen-cell]
    until: 110
    record: 11
    origin: peer
    source: The reference model's Artistoo results at steps 10, 20, 50 and 100
    expect:
      - { value: probe, at: [11, 22, 55, 110], expected: [8.7153e-11, 5.6292e-8, 2.7912e-7, 2.8239e-7], tolerance: 0.02 % }
