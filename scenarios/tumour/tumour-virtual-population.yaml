format: 1
name: tumour-virtual-population
about: |
  A tumour that invades random tissue, with a new patient for each seed.
  Five cells spread and grow logistically for a year. Motility, growth rate and capacity are lumpy random fields.
source: >
  Henscheid, Generating patient-specific virtual tumor populations with reaction-diffusion models and molecular imaging
  data, Math. Biosci. Eng. 17:6531-6556 (2020). The margin of the lumps and the grid are those of the author's program.
units: { length: cm, time: day }

parameters:
  v0: { value: 1e-4 cm^2, about: Variance of the first cells' places }
  N0: { value: 5, about: Cells at the start }
  D_L: { value: 20, about: Mean number of lumps of motility }
  D_b: { value: 1e-7 cm^2/day, range: [1e-8, 1e-5], about: Height of a lump of motility }
  D_v: { value: 0.04 cm^2, about: Variance of a lump of motility }
  rho_L: { value: 200, about: Mean number of lumps of the growth rate }
  rho_b: { value: 0.25 /day, range: [0.05, 0.5], about: Height of a lump of growth rate }
  rho_v: { value: 0.002 cm^2, range: [0.001, 0.003], about: Variance of a lump of growth rate }
  kappa_L: { value: 100, about: Mean number of lumps of capacity }
  kappa_b: { value: 5e7 /cm^2, range: [1e7, 2e8], about: Height of a lump of capacity }
  kappa_v: { value: 0.1 cm^2, about: Variance of a lump of capacity }
  pad: { value: 3, range: [0, 4], about: "How far beyond the square lumps lie, in units of sqrt(variance / 2)" }
  grid: { value: 256, about: "Voxels along a side. The front is thinner than one, so the late burden depends on this" }
  accuracy: { value: 0.005, about: Tolerance of the steps in time. The grid's error is far larger }

require:
  - { that: v0 > 0 and kappa_b > 0, or_refuse: The first cells need a spread and the tissue a capacity }
  - { that: 1 cm / grid < 1.5 * sqrt(v0), or_warn: The first cells lie within one voxel }

domain: { size: [1, 1], grid: [grid, grid] }
time: { step: 5, end: 365 }

lumpy_fields:
  D: { lumps: D_L, height: D_b, variance: D_v, margin: pad * sqrt(D_v / 2) }
  rho: { lumps: rho_L, height: rho_b, variance: rho_v, margin: pad * sqrt(rho_v / 2) }
  kappa: { lumps: kappa_L, height: kappa_b, variance: kappa_v, margin: pad * sqrt(kappa_v / 2) }

fields:
  n:
    about: Cells per area
    unit: 1/cm^2
    initial: N0 / (2 * pi * v0) * exp(-((x - 0.5)^2 + (y - 0.5)^2) / (2 * v0))
    diffusion: D
    reaction: rho * n * (1 - n / kappa)
    tolerance: accuracy

observables:
  burden: { value: integral(n), about: Number of tumour cells }
  area: { value: integral(n > kappa / 2), about: Where the tumour has reached half the capacity }

look:
  field: n
  scales:
    n: { map: magma, log: true, range: [1, 1e9] }

variants:
  # One patient who needs no random numbers.
  test-patient:
    lumpy_fields:
      D: { halton: 1 }
      rho: { halton: 101 }
      kappa: { halton: 1001 }

checks:
  - name: Test patient, tissue
    quick: true
    variant: test-patient
    set: { grid: 128 }
    until: 30
    observe: { D_mid: "at(D, 0.5, 0.5)", rho_mid: "at(rho, 0.5, 0.5)", kappa_mid: "at(kappa, 0.5, 0.5)" }
    origin: independent
    source: &solver A separate solver on the same grid, with Strang splitting and the exact logistic step
    expect:
      - { value: D_mid, expected: 7.369e-8, tolerance: 0.02 % }
      - { value: rho_mid, expected: 0.3169, tolerance: 0.02 % }
      - { value: kappa_mid, expected: 5.583e8, tolerance: 0.02 % }
      - { value: burden, expected: 9.470e4, tolerance: 2 % }

  - name: Test patient, 128 voxels
    variant: test-patient
    set: { grid: 128 }
    origin: independent
    source: *solver
    expect:
      - { value: burden, at: [30, 100, 200, 365], expected: [9.470e4, 1.547e7, 6.545e7, 2.407e8], tolerance: 2 % }

  - name: Test patient, 256 voxels
    variant: test-patient
    origin: independent
    source: *solver
    expect:
      - { value: burden, at: [30, 100, 200, 365], expected: [9.469e4, 1.317e7, 4.675e7, 1.491e8], tolerance: 2 % }

  - name: Test patient, 512 voxels
    variant: test-patient
    set: { grid: 512 }
    origin: independent
    source: *solver
    expect:
      - { value: burden, at: [30, 100, 200, 365], expected: [9.469e4, 1.256e7, 4.019e7, 1.142e8], tolerance: 2 % }

  - name: Test patient, 1024 voxels
    variant: test-patient
    set: { grid: 1024 }
    until: 100
    origin: independent
    source: *solver
    expect:
      - { value: burden, at: [30, 100], expected: [9.469e4, 1.241e7], tolerance: 2 % }

  - name: Random patients
    replicates: 64
    set: { accuracy: 0.03 }
    origin: independent
    source: 32 other random patients in a separate solver
    expect:
      - { value: burden, at: [100, 365], expected: [1.9e7, 2.0e8], tolerance: 25 % }
      - name: mean burden after a year
        value: burden
        least: 0.7e8
        most: 3e8
        origin: published
        source: Henscheid 2020 gives about 1e8; the bounds allow for the grid
