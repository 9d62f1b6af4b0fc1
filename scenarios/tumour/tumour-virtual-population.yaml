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
  patient: { value: 1, about: "The seed of the patient who is scanned, in the variants that forecast" }
  scan_day: { value: 100 day, about: When the scans are taken }
  sb_n: { value: 0.0212 cm, about: Standard deviation of the blur in the scan of cells }
  A_n: { value: 1e-3 cm^2, about: Counts in a bin for each cell per area }
  sb_rho: { value: 0.0425 cm, about: Standard deviation of the blur in the scan of the growth rate }
  A_rho: { value: 1e4 day, about: "Counts in a bin for each unit of growth rate. Our choice" }
  iterations: { value: 5000, about: Of MLEM }
  moves: { value: 512, about: Length of the chain behind a posterior draw }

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

  # The run ends with both scans and what is made of them.
  scanned:
    time: { end: scan_day }
    scans:
      n_scan: &n_scan
        { of: n, at: scan_day, bins: [64, 64], from: [0.31, 0.31], to: [0.69, 0.69], blur: sb_n, gain: A_n, seed: patient }
      rho_scan: &rho_scan
        { of: rho, at: scan_day, bins: [64, 64], blur: sb_rho, gain: A_rho, seed: patient }
    reconstructions:
      n_found: &n_found
        scan: n_scan
        mlem: { lumps: [25, 25], from: [0.35, 0.35], to: [0.65, 0.65], variance: 1e-2 / 256, iterations: iterations }
      rho_found: &rho_found
        scan: rho_scan
        fit: { lumps: 60, largest_variance: 0.1 }
    observables:
      counts: { value: n_scan.counts, about: In the scan of cells }
      burden_found: { value: integral(n_found), about: Number of cells in the reconstruction }

  # What truly becomes of the patient: the run that has this seed.
  patient: &patient
    lumpy_fields:
      D: { seed: patient }
      rho: { seed: patient }
      kappa: { seed: patient }

  # Each run is one member of the patient's population. t counts the days since the scan.
  forecast: &forecast
    <<: *patient
    time: { end: 365 day - scan_day }
    stages:
      growth: &growth
        prepare: true
        time: { end: scan_day }
        scans: { n_scan: *n_scan }
        reconstructions: { n_found: *n_found }
      member: &member
        lumpy_fields: { D: { afresh: true }, rho: { afresh: true }, kappa: { afresh: true } }
        reconstructions: { n_start: { copy: n_found } }
        fields: { n: { initial: n_start } }

  # Each member starts from a posterior draw of its own.
  forecast-posterior:
    <<: *forecast
    stages:
      growth: *growth
      member:
        <<: *member
        reconstructions:
          n_start: { copy: n_found, draw: { moves: moves, lumps: 3, step: 1e4, largest_height: 1e10 } }

  # The growth rate is scanned too, so the members differ only in motility and capacity.
  forecast-two-scans:
    <<: *forecast
    stages:
      growth:
        <<: *growth
        scans: { n_scan: *n_scan, rho_scan: *rho_scan }
        reconstructions: { n_found: *n_found, rho_found: *rho_found }
      member:
        <<: *member
        lumpy_fields: { D: { afresh: true }, rho: null, kappa: { afresh: true } }
        reconstructions: { n_start: { copy: n_found }, rho: { copy: rho_found } }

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

  - name: Scans of the test patient
    variant: [test-patient, scanned]
    observe:
      brightest: n_scan.brightest
      field_error: sqrt(integral((n_found - n)^2) / integral(n^2))
    origin: independent
    source: A separate camera and MLEM, on the same grid
    expect:
      - { value: counts, expected: 3.62e8, tolerance: 2 % }
      - { value: brightest, expected: 5.60e5, tolerance: 2 % }
      - { name: relative L2 error of the reconstruction, value: field_error, least: 0.14, most: 0.18 }
      - name: reconstructed burden over the true one
        value: burden_found / burden
        expected: 1
        tolerance: 1 %
        origin: published
        source: Henscheid 2020 finds that the artefacts of MLEM barely affect the burden

  - name: Forecast from MLEM
    variant: forecast
    replicates: 64
    set: { accuracy: 0.03 }
    expect: [{ value: burden, across: sd, as: spread }]

  # The members have the same tissues as above, so only their starts differ.
  - name: Forecast from posterior draws
    variant: forecast-posterior
    replicates: 64
    set: { accuracy: 0.03 }
    expect:
      - name: standard deviation of the burden on day 365
        value: burden
        across: sd
        expected: spread
        tolerance: 20 %
        origin: published
        source: Henscheid 2020 finds that posterior draws add little spread

  - name: Twenty patients, the truth
    variant: patient
    cases: &patients { patient: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20] }
    set: { accuracy: 0.03 }
    until: 130
    expect: [{ value: burden, as: truth }]

  - name: Twenty patients, one scan
    variant: forecast
    cases: *patients
    replicates: 8
    set: { accuracy: 0.03 }
    until: 30
    expect:
      - { value: burden, as: from_one }
      - { value: abs(log(from_one / truth)), as: miss_with_one }

  - name: Twenty patients, two scans
    variant: forecast-two-scans
    cases: *patients
    replicates: 8
    set: { accuracy: 0.03 }
    until: 30
    expect:
      - { value: burden, as: from_two }
      - name: mean |ln(forecast / truth)| on day 130, against that with one scan
        value: abs(log(from_two / truth))
        below: miss_with_one
        origin: published
        source: Henscheid 2020 finds that a scan of the growth rate improves the forecast for 30 days
