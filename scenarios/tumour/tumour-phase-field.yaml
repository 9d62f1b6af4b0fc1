format: 1
name: tumour-phase-field
about: |
  Clusters of liver-cancer cells in a dish, as a phase field.
  T is the volume fraction of tumour and N its necrotic part. Adhesion keeps the clusters compact while their viable
  cells divide, die and starve. The defaults are the paper's fits for 50000 cells/ml in 10 % serum.
source: Lima, Ghousifam, Ozkan, Oden, Shahmoradi, Rylander, Wohlmuth and Yankeelov, Sci Rep 8:14558 (2018)
units: { length: um, time: day }

parameters:
  la: { value: 0.09 /day, range: [0, 1], about: Rate of apoptosis }
  lp: { value: 0.55 /day, range: [0, 2], about: Rate of proliferation in full serum }
  K: { value: 0.14, range: [0.05, 1], about: Carrying capacity }
  lv: { value: 0.1075 /day, range: [0, 1], about: Rate of necrosis }
  s: { value: 1, range: [0, 1], about: Nutrient; 1 is 10 % serum }
  s_VN: { value: 1, about: Nutrient below which cells necrose }
  M: { value: 185 um^2/day, range: [0, 1000], about: Mobility }
  eps: { value: 24 um, range: [18, 100], about: Width of the interface }
  E: { value: 0.65, range: [0.15, 1.15], about: Height of the double well }
  V0: { value: 0.0422, about: Volume fraction at the start of a well-mixed stage }
  side: { value: 1160 um, about: Side of the imaged square }
  n: { value: 128, about: Voxels along each axis }

definitions:
  growth: lp * s * V * (1 - T / K) - la * V
  necrosis: if(s < s_VN, lv * max(V, 0), 0)
  Mb: if(T < 1e-6, M, M * (1 - clamp(N / T, 0, 1)))
  image: >-
    (1 + tanh((90 um - hypot(x - 400 um, y - 500 um)) / 15 um)) / 2
    + (1 + tanh((60 um - hypot(x - 620 um, y - 560 um)) / 15 um)) / 2
    + (1 + tanh((30 um - hypot(x - 800 um, y - 850 um)) / 15 um)) / 2

domain: { size: [side, side], grid: [n, n] }
time: { step: 0.25, end: 7 }

fields:
  T:
    about: Volume fraction of tumour
    initial: image
    flux: -Mb * gradient(mu)
    reaction: growth
    tolerance: 1e-3
  N:
    about: Its necrotic part
    reaction: necrosis
    tolerance: 1e-3

derived:
  V: { value: T - N, about: Its viable part }
  mu: { value: E * (2 * T - 6 * T^2 + 4 * T^3) - eps^2 * laplacian(T), about: The chemical potential }

observables:
  mean_T: mean(T)
  mean_V: mean(V)
  energy: { value: "integral(E * T^2 * (1 - T)^2 + eps^2 * dot(gradient(T), gradient(T)) / 2)", unit: um^2 }

variants:
  # The paper's four stages. The first three are well mixed.
  apoptosis:
    <<: &mixed
      domain: null
      fields: null
      derived: null
      definitions: { V: T - N, Mb: null, image: null }
      globals: { T: { initial: V0, rate: growth }, N: { rate: necrosis } }
      observables: { mean_T: T, mean_V: V, energy: null }
    parameters: { lp: 0 }
  proliferation:
    <<: *mixed
    time: { end: 21 }
  necrosis:
    <<: *mixed
    parameters: { s: 0 }
  mobility:
    parameters: { la: 0, lp: 0, lv: 0 }
    time: { step: 0.05, end: 0.5 }
  # The authors' program lets necrotic cells divide and die too.
  authors:
    definitions: { growth: lp * s * T * (1 - T / K) - la * T }
  # With room to grow, the clusters spread and merge.
  growing:
    parameters: { K: 1 }

studies:
  staged:
    about: |
      The paper's first three stages, each with the posterior of the one before as its prior. The data are synthetic
      unless you give measurements with --data STEP=FILE.
    calibrate:
      columns: { t: day, mean_V: viable_fraction }
      synthetic: { outputs: [mean_V], every: 1, replicates: 4, noise: 0.008 }
      noise: 1e-5..20
      carry: independent
      steps:
        apoptosis:
          variant: apoptosis
          where: { fbs_percent: 10 }
          fit: { la: 0..10, V0: 1e-5..1 }
        proliferation:
          variant: proliferation
          where: { fbs_percent: 10 }
          fit: { lp: 0..10, K: 0..1 }
          derive: { plateau: K * (1 - la / lp) }
        necrosis:
          variant: necrosis
          columns: { s: { column: fbs_percent, scale: 0.1 } }
          fit: { lv: 0..10 }
          derive: { log_lv: log(lv * 1 day) }

  mobility:
    about: The paper's fourth stage, on synthetic images that are taken every 30 minutes for 12 hours
    variant: mobility
    set: { n: 64 }
    calibrate:
      synthetic: { outputs: [T], grid: [32, 32], every: 30 min, noise: 0.01 }
      fit: { M: 0..1000, eps: 18..100, E: 0.15..1.15 }
      derive: { M_E: M * E, M_eps2: M * eps^2 }

checks:
  - name: Apoptosis
    variant: apoptosis
    expect:
      - { value: mean_V, expected: V0 * exp(-la * t), tolerance: 1e-8, origin: exact, source: Exponential decay }

  - name: Proliferation
    quick: true
    variant: proliferation
    origin: independent
    source: The logistic equation
    expect:
      - { value: mean_V, at: [1, 3, 7, 21], expected: [0.055223, 0.080950, 0.109338, 0.117078], tolerance: 1e-5 }

  - name: Necrosis
    variant: necrosis
    origin: independent
    source: The printed equations
    expect:
      - { value: mean_V, at: [3, 7], expected: [0.023334, 0.010590], tolerance: 1e-5 }

  - name: Necrosis in the authors' form
    variant: [necrosis, authors]
    origin: independent
    source: The equations of the authors' program
    expect:
      - { value: mean_V, at: [3, 7], expected: [0.022093, 0.006558], tolerance: 1e-5 }

  - name: Mobility
    quick: true
    variant: mobility
    origin: independent
    source: 128 x 128 points and a cosine transform
    observe:
      T_min: min(T)
      T_max: max(T)
      covariance: mean(T * image) - mean(T) * mean(image)
      correlation: covariance / sqrt((mean(T^2) - mean(T)^2) * (mean(image^2) - mean(image)^2))
    expect:
      - { value: mean_T, expected: 0.030709, tolerance: 1e-6 }
      - { name: drift of mean_T, value: max(mean_T) - min(mean_T), below: 1e-15, origin: exact, source: Conservation }
      - { value: energy, expected: 5769, tolerance: 1 % }
      - { value: energy, at: [0, 0.5], expected: [8015, 5761], tolerance: 1 %, source: The five-point Laplacian }
      - { value: T_min, expected: -0.029, tolerance: 0.01 }
      - { value: T_max, expected: 1.094, tolerance: 0.01 }
      - { value: correlation, expected: 0.9895, tolerance: 0.002 }

  - name: Whole model
    origin: independent
    source: 128 x 128 points and a cosine transform
    observe: { T_max: max(T) }
    expect:
      - { value: mean_T, expected: 0.01404, tolerance: 2 % }
      - { value: T_max, expected: 0.1230, tolerance: 2 % }

  - name: Staged calibration on synthetic wells
    study: staged
    origin: exact
    source: The values that made the data; the spreads are at most those from the real wells
    expect:
      - { value: "posterior_mean(la, apoptosis)", expected: "truth(la, apoptosis)", tolerance: "3 * posterior_sd(la, apoptosis)" }
      - { value: "posterior_mean(lp, proliferation)", expected: "truth(lp, proliferation)", tolerance: "3 * posterior_sd(lp, proliferation)" }
      - { value: "posterior_mean(K, proliferation)", expected: "truth(K, proliferation)", tolerance: "3 * posterior_sd(K, proliferation)" }
      - { value: "posterior_mean(lv)", expected: "truth(lv)", tolerance: "3 * posterior_sd(lv)" }
      - { value: "posterior_sd(lp, proliferation)", below: 0.047 }
      - { value: "converged(apoptosis) * converged(proliferation) * converged(necrosis)", least: 1 }

  - name: Mobility from synthetic images
    study: mobility
    origin: exact
    source: The values that made the images, which depend only on M E and M eps^2
    expect:
      - { value: "posterior_mean(M_E)", expected: "truth(M_E)", tolerance: "3 * posterior_sd(M_E)" }
      - { value: "posterior_mean(M_eps2)", expected: "truth(M_eps2)", tolerance: "3 * posterior_sd(M_eps2)" }
      - { value: posterior_sd(M_E) / truth(M_E), below: 0.1, origin: chosen }
      - { value: posterior_sd(M_eps2) / truth(M_eps2), below: 0.1, origin: chosen }
      - { name: the ridge leaves E open, value: posterior_sd(E) / truth(E), above: 0.2 }
      - { value: combinations(), expected: 2, tolerance: 0 }
      - { value: converged(), least: 1 }
