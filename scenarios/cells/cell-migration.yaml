format: 1
name: cell-migration
about: |
  A cell crawls because its newest protrusions are the likeliest to grow (the Act model)
  A short memory gives an amoeboid cell that turns often, and a long one a broad cell that glides. Lengths are in
  sites, and times in Monte Carlo steps.
source: Niculescu et al., PLoS Comput Biol 11:e1004280 (2015); Wortel et al., bioRxiv 338459

parameters:
  lambda_act: { value: 200, range: [0, 1000], about: Strength of protrusion }
  max_act: { value: 30, range: [10, 100], about: Steps for which a new site stays active }
  T: { value: 20, range: [5, 40], about: Temperature }

domain: { size: [150, 150], periodic: [x, y] }
time: { step: 5, end: 3000, record: 20 }

potts:
  site: 1
  step: 1
  temperature: T
  contact:
    leukocyte: { leukocyte: 100, medium: 20 }

cells:
  leukocyte:
    body: potts
    colour: "#2a9d8f"
    volume: 500
    energy:
      size: 30
      perimeter: { target: 260, strength: 2 }
      act: { strength: lambda_act, max: max_act }

place:
  - { at: [[75, 75]] }

tracks: { interval: 20, from: 500 }

observables:
  speed: { value: average(track.speed), about: "Path length over time, sampled every 20 steps after the first 500" }
  persistence: { value: average(track.persistence), about: The mean cosine of the turn between two such moves }
  distance: average(hypot(displacement.x, displacement.y))

variants:
  gliding:
    about: A long memory
    parameters: { lambda_act: 100, max_act: 80 }
  3d:
    about: The cell in three dimensions
    parameters: { T: 7, lambda_act: 60 }
    domain: { size: [150, 150, 150], periodic: [x, y, z] }
    potts: { contact: { leukocyte: { medium: 5 } } }
    cells: { leukocyte: { volume: 1800, energy: { size: 25, perimeter: { target: 8600, strength: 0.01 } } } }
    place:
      - { at: [[75, 75, 75]] }
    observables: { distance: "average(hypot(hypot(displacement.x, displacement.y), displacement.z))" }

# Each tolerance is three standard errors of the difference: Artistoo's is given, and ours is 0.5 of it with 48 runs.
checks:
  - name: An amoeboid cell
    replicates: 48
    origin: peer
    source: Artistoo 1.2.0 at the same settings, mean of 12 runs
    expect:
      - { value: speed, expected: 0.0843, tolerance: "3 * hypot(1, 0.5) * 0.0020" }
      - { value: persistence, expected: 0.809, tolerance: "3 * hypot(1, 0.5) * 0.016" }

  - name: A gliding cell
    variant: gliding
    replicates: 48
    origin: peer
    source: Artistoo 1.2.0 at the same settings, mean of 12 runs
    expect:
      - { value: speed, expected: 0.0944, tolerance: "3 * hypot(1, 0.5) * 0.0016" }
      - { value: persistence, expected: 0.9666, tolerance: "3 * hypot(1, 0.5) * 0.0019" }
