format: 1
name: cell-drift
about: |
  How fast a lone Potts cell drifts under a constant force
  This curve turns a fluid's speed into the force that carries a cell along with it. The cells are the platelets and
  blood cells of the thrombus model, 24 of each in lanes of their own. Lengths are in sites, and times in Monte Carlo steps.
source: Xu et al., J R Soc Interface 5:705 (2008)

parameters:
  g: { value: 160, range: [0, 1280], about: "The force, as energy per site that the centroid moves" }
  T: { value: 10, range: [2, 30], about: Temperature }
  lambda: { value: 2, range: [1, 10], about: How firmly a cell keeps its area }
  J: { value: 18, range: [5, 25], about: Energy of a bond between a cell and the plasma }

domain: { size: [60, 48 * 80], periodic: [x, y] }
time: { step: 20, end: 1500, record: 100 }

potts:
  site: 1
  step: 1
  temperature: T
  energy: { size: lambda, force: [g, 0] }
  contact:
    platelet: { medium: J, platelet: 2 * J, blood: 2 * J }
    blood: { medium: J, blood: 2 * J }

cells:
  platelet: { body: potts, volume: 30 }
  blood: { body: potts, volume: 100 }

place:
  - { type: { platelet: 1, blood: 1 }, lattice: { spacing: 80 } }

observables:
  platelet_drift: average(displacement.x, platelet) / max(t, 1)
  blood_drift: average(displacement.x, blood) / max(t, 1)
  platelet_area: average(sites, platelet)
  blood_area: average(sites, blood)
  platelet_spread: average(displacement.x^2 + displacement.y^2, platelet)
  blood_spread: average(displacement.x^2 + displacement.y^2, blood)

checks:
  - name: Drift at g = 40
    set: { g: 40 }
    replicates: 8
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.0279, tolerance: 5 % }
      - { value: blood_drift, expected: 0.0132, tolerance: 5 % }

  - name: Drift at g = 80
    set: { g: 80 }
    replicates: 8
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.0586, tolerance: 5 % }
      - { value: blood_drift, expected: 0.0261, tolerance: 5 % }

  - name: Drift at g = 160
    set: { g: 160 }
    replicates: 2
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.134, tolerance: 5 % }
      - { value: blood_drift, expected: 0.0572, tolerance: 5 % }

  - name: Drift at g = 320
    quick: true
    set: { g: 320 }
    replicates: 2
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.260, tolerance: 5 % }
      - { value: blood_drift, expected: 0.129, tolerance: 5 % }

  - name: Drift at g = 640
    set: { g: 640 }
    replicates: 2
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.533, tolerance: 5 % }
      - { value: blood_drift, expected: 0.257, tolerance: 5 % }

  - name: Drift at g = 1280
    set: { g: 1280 }
    replicates: 2
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { value: platelet_drift, expected: 0.713, tolerance: 5 % }
      - { value: blood_drift, expected: 0.530, tolerance: 5 % }

  - name: No force
    set: { g: 0 }
    replicates: 8
    origin: independent
    source: A separate Potts loop, with 24 cells over 1500 steps
    expect:
      - { name: diffusivity of a platelet, value: platelet_spread / (4 * t), expected: 0.007, tolerance: 25 % }
      - { name: diffusivity of a blood cell, value: blood_spread / (4 * t), expected: 0.003, tolerance: 25 % }
      - { value: mean(platelet_area), during: [100, 1500], expected: 24.8, tolerance: 0.5 }
      - { value: mean(blood_area), during: [100, 1500], expected: 97.4, tolerance: 0.5 }
