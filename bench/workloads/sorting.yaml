format: 1
name: sorting
about: Two kinds of Potts cell sort out in a disc. One tick is one Monte Carlo step

parameters:
  n: { value: 1000, about: Cells }
  side: { value: 210, about: Sites along each axis }

domain: { size: [side, side], periodic: [x, y] }
time: { step: 1, end: 600, record: 100 }

potts:
  site: 1
  temperature: 15
  energy: { size: 2 }
  contact:
    A: { A: 6, B: 16, medium: 12 }
    B: { B: 6, medium: 6 }

cells:
  A: { body: potts, volume: 25, placed_as: block }
  B: { body: potts, volume: 25, placed_as: block }

place:
  - { type: { A: 1, B: 1 }, count: n, lattice: { spacing: 5, anchor: [side / 2 + 2.5, side / 2 + 2.5] } }

observables:
  sorting_index: 1 - bonds(A, B) / (bonds() - bonds(medium))
  mean_area: average(sites)
  unlike_bonds: bonds()
