format: 1
name: prostate-therapy
about: |
  A prostate tumour under docetaxel and bevacizumab, with the PSA that it gives off.
  A phase field grows from a seed for 60 days. Then, from time 0, one drug kills cells and the other cuts their nutrient.
source: >
  Colli, Gomez, Lorenzo, Marinoschi, Reali and Rocca, Optimal control of cytotoxic and antiangiogenic therapies on
  prostate cancer growth, Math. Models Methods Appl. Sci. (2021), arXiv:2007.05098. It does not give sigma_l and sigma_r.
units: { length: um, time: day, concentration: g/L }

parameters:
  d_c: { value: 75 mg/m^2, range: [0, 100], about: Dose of docetaxel at time 0 }
  tau_c: { value: 5 day, range: [1, 20], about: Decay time of docetaxel }
  beta_c: { value: 0.0159 m^2/mg, about: Effect of docetaxel }
  d_a: { value: 15 mg/kg, range: [0, 20], about: Dose of bevacizumab at time 0 }
  tau_a: { value: 30 day, range: [1, 60], about: Decay time of bevacizumab }
  beta_a: { value: 0.04 g/L/day/(mg/kg), about: Effect of bevacizumab }
  lambda: { value: 640 um^2/day, about: Diffusivity of the phase }
  M: { value: 2.5 /day, about: Mobility of the phase }
  m_ref: { value: 0.0755, range: [0.03, 0.15], about: Scale of net proliferation }
  K_rho: { value: 0.015 /day, about: Proliferation rate }
  Kbar_rho: { value: 0.015 /day, about: Reference rate of proliferation }
  K_A: { value: 0.0137 /day, about: Apoptosis rate }
  Kbar_A: { value: 0.021 /day, about: Reference rate of apoptosis }
  sigma_l: { value: 0.4 g/L, range: [0.3, 0.5], about: Nutrient at which proliferation gives way to death; our choice }
  sigma_r: { value: 0.0667 g/L, about: Width of that change; our choice }
  eta: { value: 6.4e4 um^2/day, about: Diffusivity of nutrient }
  S_h: { value: 2 g/L/day, about: Supply of nutrient in healthy tissue }
  S_c: { value: 2.75 g/L/day, about: Supply in the tumour }
  gamma_h: { value: 2 /day, about: Uptake in healthy tissue }
  gamma_c: { value: 17 /day, about: Uptake in the tumour }
  D: { value: 640 um^2/day, about: Diffusivity of PSA }
  alpha_h: { value: 0.01712 /day, about: "PSA made by healthy tissue, in ng/mL for each cm^2" }
  alpha_c: { value: 0.2568 /day, about: PSA made by the tumour; 15 times as much }
  gamma_p: { value: 0.274 /day, about: Decay of PSA }
  U_max: { value: 0.12, about: "The most killing; the paper prints 0.012, but defines it by a dose of 100 mg/m^2" }
  S_max: { value: 0.8 g/L/day, about: The largest cut in the supply }
  k1: { value: 2, about: Weight of the tumour over time in the cost }
  k2: { value: 2, about: Weight of its final square }
  k3: { value: 0, about: Weight of its final size }
  k4: { value: 2, about: Weight of PSA above that of a healthy gland }
  k6: { value: 1, about: Price of killing }
  k7: { value: 1, about: Price of cutting the supply }
  L: { value: 3000 um, about: Side of the square }
  a: { value: 150 um, about: Half the width of the seed }
  b: { value: 200 um, about: Half its height }
  T_growth: { value: 60 day, about: Growth before the treatment }
  T: { value: 21 day, about: Length of the cycle }
  n: { value: 256, about: Voxels along a side }

require:
  - that: L / n <= 1.25 * sqrt(lambda / (2 * M))
    or_warn: The tumour's front is thinner than a voxel and sticks to the grid, so growth is too slow; raise n
  - { that: d_c >= 0 and d_a >= 0, or_refuse: A dose cannot be negative }
  - that: beta_a * d_a <= S_c
    or_warn: The drug cuts more than the tumour's whole supply, so nutrient can turn negative

schedules:
  U: { about: Killing, doses: [{ amount: m_ref * beta_c * d_c }], decay_time: tau_c }
  S: { about: Cut in the supply, doses: [{ amount: beta_a * d_a }], decay_time: tau_a }

definitions:
  rho: K_rho / Kbar_rho
  A: -K_A / Kbar_A
  m: m_ref * ((rho + A) / 2 + (rho - A) / pi * atan((sigma - sigma_l) / sigma_r))
  seed: 0.5 - 0.5 * tanh(10 * (hypot((x - L / 2) / a, (y - L / 2) / b) - 1))

domain: { size: [L, L], grid: [n, n] }
time: { step: 0.1, end: T, record: 0.5 }

fields:
  phi:
    about: 0 in healthy tissue and 1 in the tumour
    unit: 1
    initial: seed
    diffusion: lambda
    reaction: -2 * M * phi * (1 - phi) * (1 - 2 * phi - 3 * (m - U))
    boundary: { all: { value: 0 } }
    method: alternating
  sigma:
    about: Nutrient
    unit: g/L
    initial: 1 - 0.8 * seed
    diffusion: eta
    reaction: S_h * (1 - phi) + (S_c - S) * phi - (gamma_h * (1 - phi) + gamma_c * phi) * sigma
    method: alternating
  p:
    about: PSA in the tissue, in ng/mL for each cm^2
    initial: 0.0625 + 0.7975 * seed
    diffusion: D
    reaction: alpha_h * (1 - phi) + alpha_c * phi - gamma_p * p
    method: alternating

observables:
  v: { value: integral(phi), unit: mm^2, about: Size of the tumour }
  P_s: { value: integral(p) / 1 cm^2, about: PSA in the serum (ng/mL) }
  U: { value: U, about: Killing by docetaxel }
  S: { value: S, unit: g/L/day, about: Nutrient cut by bevacizumab }

look:
  scales:
    phi: { map: magma, range: [0, 1] }

stages:
  growth:
    about: The seed grows without drugs.
    prepare: true
    time: { end: T_growth }
    schedules: null
    definitions: { U: 0, S: 0 }
  treatment:
    about: One cycle of therapy.

variants:
  untreated:
    stages: null
    schedules: null
    definitions: { U: 0, S: 0 }
    time: { end: T_growth }

  # The tumour keeps both its mirror symmetries, so a quarter gives the same series for a quarter of the work.
  quarter:
    domain: { origin: [L / 2, L / 2], size: [L / 2, L / 2], grid: [n / 2, n / 2] }
    fields:
      phi: { boundary: { xmin: { flux: 0 }, ymin: { flux: 0 } } }
    observables:
      v: { value: 4 * integral(phi) }
      P_s: { value: 4 * integral(p) / 1 cm^2 }

  # Docetaxel alone, in the three doses that the paper fits to its optimal control.
  three-doses:
    parameters:
      d_c: 73.69
      d_a: 0
      d_2: { value: 27.97 mg/m^2, range: [0, 100], about: Second dose of docetaxel }
      t_2: { value: 6.20 day, range: [0, 21], about: Time of the second dose }
      d_3: { value: 12.72 mg/m^2, range: [0, 100], about: Third dose }
      t_3: { value: 12.04 day, range: [0, 21], about: Time of the third dose }
    schedules:
      U:
        doses:
          - { amount: m_ref * beta_c * d_c }
          - { amount: m_ref * beta_c * d_2, at: t_2 }
          - { amount: m_ref * beta_c * d_3, at: t_3 }

studies:
  best-course:
    about: The courses of both drugs that shrink the tumour and its PSA for the least drug, and the doses that come closest.
    variant: quarter
    observe:
      square: 4 * integral(phi^2) / 1 cm^2
      excess: max(P_s - alpha_h / gamma_p * L^2 / 1 cm^2, 0)
    optimize:
      controls:
        U: { between: [0, U_max], points: 22 }
        S: { between: [0, S_max], points: 22 }
      minimize:
        running: (k1 * square + k4 * excess^2 + k6 * U^2 + k7 * (S / 1 g/L/day)^2) / 2
        final: k2 / 2 * square + k3 * v / 1 cm^2
      closest:
        docetaxel: { to: U, vary: [d_c], set: &alone { d_a: 0 }, score: &effects [v, P_s] }
        new_drug: { to: U, vary: [d_c, tau_c], set: *alone, score: *effects }
        three_docetaxel:
          to: U
          variant: three-doses
          set: &evenly { d_c: 25, d_2: 25, d_3: 25, t_2: 7, t_3: 14 }
          vary: [d_c, d_2, d_3, t_2, t_3]
          score: *effects
        three_new: { to: U, variant: three-doses, set: *evenly, vary: [d_c, d_2, d_3, t_2, t_3, tau_c], score: *effects }

checks:
  - name: A disc with constant proliferation
    quick: true
    variant: untreated
    set: { K_A: -0.021, L: 600, n: 80, a: 150, b: 150 }
    until: 4
    record: 0.1
    expect:
      - name: speed of the front against the law
        value: slope(1000 * sqrt(v / pi)) / mean(169.7 * m_ref - 640 / (1000 * sqrt(v / pi)))
        during: [2, 4]
        expected: 1
        tolerance: 2.5 %
        origin: exact
        source: dR/dt = 3 sqrt(2 M lambda) m - lambda / R for a large disc, in um and days

  - name: Untreated growth
    variant: untreated
    observe:
      least_sigma: min(sigma)
      far_sigma: at(sigma, 100, 100)
      far_p: at(p, 100, 100)
    origin: independent
    source: &solver A separate spectral solver, converged to about 0.2 %
    expect:
      - { value: v, at: [0, 30, 60], expected: [0.0950, 0.2314, 0.3710], tolerance: 2.5 % }
      - { value: P_s, expected: 8.720e-3, tolerance: 1 % }
      - { value: least_sigma, expected: 0.168, tolerance: 1 % }
      - { value: far_sigma, expected: 1, tolerance: 0.01 %, origin: exact, source: &healthy The steady state of healthy tissue }
      - { value: far_p, expected: 0.062482, tolerance: 0.01 %, origin: exact, source: *healthy }

  - name: Untreated growth, 512 voxels
    variant: [untreated, quarter]
    set: { n: 512 }
    # The front is symmetric about phi = 0.5, so the integral along an axis is the distance to that contour.
    observe: { reach_x: "integral_on(phi, ymin)", reach_y: "integral_on(phi, xmin)" }
    origin: independent
    source: *solver
    expect:
      - { value: v, at: [30, 60], expected: [0.2314, 0.3710], tolerance: 0.5 % }
      - { value: reach_x, expected: 299, tolerance: 1.25 % }
      - { value: reach_y, expected: 383, tolerance: 1.25 % }

  - name: No drug
    set: { d_c: 0, d_a: 0 }
    record: 0.1
    observe: &costs
      squares: integral(phi^2) / 1 cm^2
      excess: max(integral(p - alpha_h / gamma_p) / 1 cm^2, 0)
      drugs: U^2 + (S / 1 g/L/day)^2
    origin: independent
    source: *solver
    expect:
      - { value: v, at: [7, 14, 21], expected: [0.4034, 0.4356, 0.4678], tolerance: 2.5 % }
      - { value: P_s, expected: 9.569e-3, tolerance: 1 % }
      - { name: J1 at weight 2, value: &J1 integral(squares + excess^2 + drugs / 2) / 1 day + squares, expected: 0.0868, tolerance: 2.5 % }

  - name: Docetaxel alone
    set: { d_a: 0 }
    record: 0.1
    observe: *costs
    origin: independent
    source: *solver
    expect:
      - { value: v, at: [7, 14, 21], expected: [0.2751, 0.2779, 0.3028], tolerance: 2.5 % }
      - { value: P_s, expected: 8.170e-3, tolerance: 1 % }
      - { name: J1 at weight 2, value: *J1, expected: 0.0690, tolerance: 2.5 % }

  - name: Bevacizumab alone
    set: { d_c: 0 }
    record: 0.1
    observe: *costs
    origin: independent
    source: *solver
    expect:
      - { value: v, at: [7, 14, 21], expected: [0.3751, 0.3841, 0.3976], tolerance: 2.5 % }
      - { value: P_s, expected: 9.040e-3, tolerance: 1 % }
      - { name: J1 at weight 2, value: *J1, expected: 2.1124, tolerance: 2.5 % }

  - name: Both drugs
    record: 0.1
    observe: *costs
    origin: independent
    source: *solver
    expect:
      - { value: v, at: [7, 14, 21], expected: [0.2518, 0.2384, 0.2498], tolerance: 2.5 % }
      - { value: P_s, expected: 7.768e-3, tolerance: 1 % }
      - { name: J1 at weight 2, value: *J1, expected: 2.0966, tolerance: 2.5 % }

  - name: Optimal therapy
    study: best-course
    origin: independent
    source: *solver
    expect:
      - { name: the search converges, value: is_optimal(), least: 1, origin: exact, source: The first-order conditions }
      - { name: J1 at weight 2, value: objective(), expected: 0.0657, tolerance: 2.5 % }
      - { value: optimal(U), at: [0, 7, 14, 21], expected: [0.0654, 0.0431, 0.0232, 0.0030], tolerance: 2.5 % }
      - { name: the second drug is negligible, value: max(optimal(S)) / S_max, below: 0.01, origin: published, source: Colli et al. 2021 }
      - { value: optimal(v), at: [7, 14, 21], expected: [0.2614, 0.2174, 0.2202], tolerance: 2.5 % }
      - { value: optimal(P_s), expected: 7.541e-3, tolerance: 1 % }
      - { value: "closest(docetaxel, d_c)", expected: 82.53, tolerance: 3 %, origin: published, source: &fits "Colli et al. 2021, Tables 3 and 4" }
      - { value: "closest(new_drug, d_c)", expected: 59.45, tolerance: 3 %, origin: published, source: *fits }
      - { value: "closest(new_drug, tau_c)", expected: 12.04, tolerance: 3 %, origin: published, source: *fits }
      - { value: "closest(docetaxel, r_squared)", expected: 0.216, tolerance: 0.02, origin: published, source: *fits }
      - { value: "closest(new_drug, r_squared)", expected: 0.959, tolerance: 0.02, origin: published, source: *fits }
      - { value: "closest(docetaxel, rmse)", expected: 1.58e-2, tolerance: 5 %, origin: published, source: *fits }
      - { value: "closest(new_drug, rmse)", expected: 3.62e-3, tolerance: 5 %, origin: published, source: *fits }
      - { value: "closest(three_docetaxel, r_squared)", least: 0.786 - 0.02, origin: published, source: *fits }
      - { value: "closest(three_new, r_squared)", least: 0.976 - 0.02, origin: published, source: *fits }
      - { value: "closest(docetaxel, r_squared, v)", expected: 0.250, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(docetaxel, r_squared, P_s)", expected: 0.676, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(new_drug, r_squared, v)", expected: 0.994, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(new_drug, r_squared, P_s)", expected: 0.997, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(three_docetaxel, r_squared, v)", expected: 0.950, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(three_docetaxel, r_squared, P_s)", expected: 0.975, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(three_new, r_squared, v)", expected: 0.999, tolerance: 0.05, origin: published, source: *fits }
      - { value: "closest(three_new, r_squared, P_s)", expected: 0.999, tolerance: 0.05, origin: published, source: *fits }
