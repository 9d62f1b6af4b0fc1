format: 1
name: chemo-resistance
about: |
  Chemotherapy that selects for resistance, in healthy and cancer cells.
  Both populations are spread over a trait, from sensitive (0) to resistant (1). One drug kills, the other slows growth.
source: >
  Olivier and Pouchol, Combination of direct methods and homotopy in numerical optimal control: application to the
  optimization of chemotherapy in cancer, J. Optim. Theory Appl. (2019)

parameters:
  u1: { value: 1, range: [0, 2], about: Constant dose of the drug that kills }
  u2: { value: 2, range: [0, 5], about: Constant dose of the drug that slows growth }
  a_HH: { value: 1, about: Competition among healthy cells }
  a_CC: { value: 1, about: Competition among cancer cells }
  a_HC: { value: 0.07, range: [0, 0.3], about: Pressure of cancer cells on healthy ones }
  a_CH: { value: 0.01, range: [0, 0.3], about: Pressure of healthy cells on cancer cells }
  alpha_H: { value: 0.01, range: [0, 0.2], about: How much the second drug slows healthy cells }
  alpha_C: { value: 1, range: [0, 2], about: How much the second drug slows cancer cells }
  beta_H: { value: 0.001, range: [0, 0.005], about: Epimutation of healthy cells }
  beta_C: { value: 0.0001, range: [0, 0.005], about: Epimutation of cancer cells }
  eps: { value: 0.1, range: [0.01, 0.5], about: Spread of the trait at the start }
  rho_H0: { value: 2.7, about: Healthy cells at the start }
  rho_C0: { value: 0.5, about: Cancer cells at the start }
  u1_max: { value: 2, about: Largest dose of the drug that kills }
  u2_max: { value: 5, about: Largest dose of the drug that slows growth }
  theta_HC: { value: 0.4, about: Least share of healthy cells }
  theta_H: { value: 0.6, about: "Least number of healthy cells, against that at the start" }
  lambda_0: { value: 0, about: "Weight of the tumour's whole course in the cost, against its final size" }
  T: { value: 60, about: Length of the treatment }
  n: { value: 100, about: Voxels along the trait }

require:
  - { that: u1 >= 0 and u2 >= 0, or_refuse: A dose cannot be negative }
  - { that: eps > 0, or_refuse: The trait needs a spread }

definitions:
  r_H: 1.5 / (1 + x^2)
  r_C: 3 / (1 + x^2)
  d_H: 0.5 * (1 - 0.1 * x)
  d_C: 0.5 * (1 - 0.3 * x)
  mu_H: 0.2 / (0.49 + x^2)
  mu_C: max(0.9 / (0.49 + 0.6 * x^2) - 1, 0)
  rho_H: integral(n_H)
  rho_C: integral(n_C)
  I_H: a_HH * rho_H + a_HC * rho_C
  I_C: a_CC * rho_C + a_CH * rho_H
  R_H: r_H / (1 + alpha_H * dose2) - d_H * I_H - mu_H * dose1
  R_C: r_C / (1 + alpha_C * dose2) - d_C * I_C - mu_C * dose1
  dose1: u1
  dose2: u2
  bell: exp(-(x - 0.5)^2 / eps)

domain: { axes: [resistance], size: [1], grid: [n] }
time: { step: 0.5, end: T }

fields:
  n_C: { about: Cancer cells, initial: rho_C0 * bell / integral(bell), diffusion: beta_C, reaction: R_C * n_C }
  n_H: { about: Healthy cells, initial: rho_H0 * bell / integral(bell), diffusion: beta_H, reaction: R_H * n_H }

observables:
  rho_H: { value: rho_H, about: Healthy cells }
  rho_C: { value: rho_C, about: Cancer cells }
  healthy_share: rho_H / (rho_H + rho_C)
  trait_H: { value: integral(x * n_H) / rho_H, about: Mean resistance of healthy cells }
  trait_C: { value: integral(x * n_C) / rho_C, about: Mean resistance of cancer cells }
  dose1: { value: dose1, about: The drug that kills }
  dose2: { value: dose2, about: The drug that slows growth }

variants:
  # Wait on the limit of the tumour's share, strike with both drugs, and then ride the limit of toxicity.
  feedback:
    parameters:
      t_s: { value: 44.5, range: [0, 60], about: When the strike begins }
    events:
      burden_limit: { when: rho_H / (rho_H + rho_C) <= theta_HC }
      strike: { at: t_s }
      toxicity_limit: { when: strike and rho_H <= theta_H * rho_H0 }
    definitions:
      dose1: if(toxicity_limit, clamp(holding_health, 0, u1_max), strike * u1_max)
      dose2: if(strike, u2_max, if(burden_limit, clamp(holding_share, 0, u2_max), 0))
      birth_H: integral(r_H * n_H) / rho_H
      birth_C: integral(r_C * n_C) / rho_C
      death_H: integral(d_H * n_H) / rho_H * I_H
      death_C: integral(d_C * n_C) / rho_C * I_C
      # The dose at which rho_H stands still.
      holding_health: (birth_H / (1 + alpha_H * u2_max) - death_H) / (integral(mu_H * n_H) / rho_H)
      # The dose u at which both grow alike: birth_H / (1 + alpha_H u) - birth_C / (1 + alpha_C u) = gap.
      gap: death_H - death_C
      q2: -gap * alpha_H * alpha_C
      q1: birth_H * alpha_C - birth_C * alpha_H - gap * (alpha_H + alpha_C)
      q0: birth_H - birth_C - gap
      holding_share: if(q1^2 >= 4 * q2 * q0 and q1 + sqrt(q1^2 - 4 * q2 * q0) > 0, -2 * q0 / (q1 + sqrt(q1^2 - 4 * q2 * q0)), u2_max)

  # No epimutation and no pressure on the tumour. Each drug is off until its time, and then at its largest dose.
  reduced:
    parameters:
      beta_H: 0
      beta_C: 0
      a_CH: 0
      u1_max: 1
      u2_max: 4
      t1: { value: 35.35, range: [0, 60], about: When the drug that kills begins }
      t2: { value: 34.17, range: [0, 60], about: When the drug that slows growth begins }
    definitions: { dose1: null, dose2: null }
    schedules:
      dose1: { steps: [[t1, u1_max]] }
      dose2: { steps: [[t2, u2_max]] }

  # The paper's model asks for beta_H < beta_C, and its runs print the reverse.
  swapped-mutation:
    parameters: { beta_H: 0.0001, beta_C: 0.001 }

studies:
  three-arcs:
    about: The doses that leave the fewest cancer cells, while enough healthy ones live. This is the paper's first case.
    set: { n: 20 }
    record: 0.1
    optimize:
      controls:
        u1: { between: [0, u1_max], pieces: 120, start: "if(t < 0.75 * T, 0, 1)" }
        u2: { between: [0, u2_max], pieces: 120, start: "if(t < 0.75 * T, 1, u2_max)" }
      minimize: { final: rho_C, log: true }
      always: &limits
        burden: healthy_share >= theta_HC
        toxicity: rho_H >= theta_H * rho_H0

  longer:
    about: The paper's second case.
    set: { n: 20, T: 80, theta_H: 0.75 }
    record: 0.1
    optimize:
      controls:
        u1: { between: [0, u1_max], pieces: 80, start: "if(t < 0.75 * T, 0, 1)" }
        u2: { between: [0, u2_max], pieces: 80, start: "if(t < 0.75 * T, 1, u2_max)" }
      minimize: { final: rho_C, log: true }
      always: *limits

  whole-course:
    about: The paper's third case, in which the tumour counts at all times.
    set: { n: 20, beta_H: 0, beta_C: 0, lambda_0: 0.5 }
    optimize:
      controls:
        u1: { between: [0, u1_max], pieces: 30 }
        u2: { between: [0, u2_max], pieces: 30 }
      minimize: { running: lambda_0 * rho_C, final: (1 - lambda_0) * rho_C }
      always: *limits

  switching-times:
    about: When each drug should begin in the reduced problem.
    variant: reduced
    optimize:
      controls: { t1: { start: 20 }, t2: { start: 45 } }
      minimize: { final: rho_C, log: true }

checks:
  - name: No drug
    record: 0.1
    set: { u1: 0, u2: 0 }
    origin: independent
    source: &solver A separate solver with 200 voxels
    expect:
      - { value: rho_H, at: [10, 60], expected: [2.3993, 2.5266], tolerance: 0.5 % }
      - { value: rho_C, at: [10, 60], expected: [5.9918, 6.0855], tolerance: 0.5 % }
      - { value: trait_H, expected: 0.1449, tolerance: 0.5 % }
      - { value: trait_C, expected: 0.1738, tolerance: 0.5 % }
      - { value: min(healthy_share), expected: 0.278, tolerance: 0.5 % }

  - name: Moderate doses
    set: { u1: 1, u2: 2 }
    origin: independent
    source: *solver
    expect:
      - { value: rho_H, at: [10, 60], expected: [1.9121, 1.9940], tolerance: 0.5 % }
      - { value: rho_C, at: [10, 60], expected: [1.2078, 1.4837], tolerance: 0.5 % }
      - { value: trait_H, expected: 0.1818, tolerance: 0.5 % }
      - { value: trait_C, expected: 0.8498, tolerance: 0.5 % }

  - name: Largest doses
    quick: true
    record: 0.1
    set: { u1: 2, u2: 5 }
    origin: independent
    source: *solver
    expect:
      - { value: rho_H, at: [10, 60], expected: [1.2214, 1.2008], tolerance: 0.5 % }
      - { value: rho_C, at: [10, 60], expected: [0.3287, 0.7192], tolerance: 0.5 % }
      - { value: trait_H, expected: 0.3591, tolerance: 0.5 % }
      - { value: trait_C, expected: 0.8929, tolerance: 0.5 % }
      - { value: min(rho_C), expected: 0.1980, tolerance: 0.5 % }
      - { name: time of the smallest tumour, value: peak(-rho_C), expected: 3.9, tolerance: 0.11 }
      - { name: toxicity limit broken, value: min(rho_H), below: theta_H * rho_H0 }
      - name: the tumour shrinks and then regrows
        value: min(rho_C0, rho_C) / min(rho_C)
        above: 1
        origin: published
        source: Olivier and Pouchol 2019, constant high doses

  - name: No drug, 20 voxels
    set: { u1: 0, u2: 0, n: 20 }
    origin: independent
    source: *solver
    expect:
      - { value: rho_H, at: [10, 60], expected: [2.3993, 2.5266], tolerance: 2 % }
      - { value: rho_C, at: [10, 60], expected: [5.9918, 6.0855], tolerance: 2 % }
      - { value: trait_H, expected: 0.1449, tolerance: 2 % }
      - { value: trait_C, expected: 0.1738, tolerance: 2 % }

  - name: Moderate doses, 20 voxels
    set: { u1: 1, u2: 2, n: 20 }
    origin: independent
    source: *solver
    expect:
      - { value: rho_H, at: [10, 60], expected: [1.9121, 1.9940], tolerance: 2 % }
      - { value: rho_C, at: [10, 60], expected: [1.2078, 1.4837], tolerance: 2 % }
      - { value: trait_H, expected: 0.1818, tolerance: 2 % }
      - { value: trait_C, expected: 0.8498, tolerance: 2 % }

  - name: Largest doses, 20 voxels
    set: { u1: 2, u2: 5, n: 20 }
    origin: independent
    source: *solver
    expect:
      - { value: rho_H, at: [10, 60], expected: [1.2214, 1.2008], tolerance: 2 % }
      - { value: rho_C, at: [10, 60], expected: [0.3287, 0.7192], tolerance: 2 % }
      - { value: trait_H, expected: 0.3591, tolerance: 2 % }
      - { value: trait_C, expected: 0.8929, tolerance: 2 % }

  - name: Reduced problem
    variant: reduced
    origin: independent
    source: *solver
    expect:
      - { value: rho_C, expected: 0.01290, tolerance: 2 %, as: best }

  - name: Reduced problem, killing earlier
    variant: reduced
    set: { t1: 34.75 }
    expect:
      - { value: rho_C, above: best, origin: independent, source: &optimum The best switching times of a separate solver }

  - name: Reduced problem, killing later
    variant: reduced
    set: { t1: 35.95 }
    expect:
      - { value: rho_C, above: best, origin: independent, source: *optimum }

  - name: Reduced problem, slowing earlier
    variant: reduced
    set: { t2: 33.57 }
    expect:
      - { value: rho_C, above: best, origin: independent, source: *optimum }

  - name: Reduced problem, slowing later
    variant: reduced
    set: { t2: 34.77 }
    expect:
      - { value: rho_C, above: best, origin: independent, source: *optimum }

  - name: Reduced problem, full doses from the start
    variant: reduced
    set: { t1: 0, t2: 0 }
    expect:
      - { value: rho_C, expected: 0.915, tolerance: 2 %, origin: independent, source: *solver }

  - name: Feedback rule
    quick: true
    variant: feedback
    observe: { burden_met: burden_limit.time, floor_met: toxicity_limit.time }
    origin: independent
    source: &rule The same rule in a separate solver
    expect:
      - { value: burden_met, expected: 1.22, tolerance: 1 % }
      - { value: dose2, at: [10, 30], expected: [0.550, 0.518], tolerance: 1 % }
      - { value: rho_C, at: t_s, expected: 3.985, tolerance: 1 % }
      - { value: trait_C, at: t_s, expected: 0.195, tolerance: 1 % }
      - { value: floor_met, expected: 45.7, tolerance: 1 % }
      - { value: dose1, expected: 1.517, tolerance: 1 % }
      - { value: rho_C, expected: 8.97e-4, tolerance: 5 %, as: cured }
      - { value: min(healthy_share), expected: theta_HC, tolerance: 1e-3, origin: exact, source: The rule rides this limit }
      - { value: min(rho_H), expected: theta_H * rho_H0, tolerance: 1e-3, origin: exact, source: The rule rides this limit }

  - name: Feedback rule, 40 voxels
    variant: feedback
    set: { n: 40 }
    expect:
      - { value: rho_C, expected: 9.12e-4, tolerance: 5 %, origin: independent, source: *rule }

  - name: Feedback rule, 20 voxels
    variant: feedback
    set: { n: 20 }
    expect:
      - { value: rho_C, expected: 9.69e-4, tolerance: 5 %, as: by_rule, origin: independent, source: *rule }

  - name: Feedback rule without epimutations
    variant: feedback
    set: { beta_H: 0, beta_C: 0 }
    expect:
      - value: rho_C
        below: cured
        origin: published
        source: Olivier and Pouchol 2019 find this of the optimal doses, which the rule comes close to

  - name: Optimal switching times
    study: switching-times
    origin: independent
    source: A search over the two times
    expect:
      - &optimal { name: the search converges, value: is_optimal(), least: 1, origin: exact, source: The first-order conditions }
      - { value: control(t1), expected: 35.35, tolerance: 0.3 }
      - { value: control(t2), expected: 34.17, tolerance: 0.3 }
      - { value: optimal(rho_C), expected: 0.01290, tolerance: 2 % }

  - name: Optimal doses
    study: three-arcs
    origin: independent
    source: &pieces Sequential quadratic programming over piecewise constant doses, on the same 20 voxels
    expect:
      - *optimal
      - { value: optimal(rho_C), expected: 8.34e-4, tolerance: 10 % }
      - { name: no worse than the feedback rule, value: optimal(rho_C), most: by_rule }
      - &burden { name: limit on the tumour's share, value: min(optimal(healthy_share)), least: theta_HC - 1e-3 }
      - &toxicity { name: limit on toxicity, value: min(optimal(rho_H)), least: theta_H * rho_H0 - 1e-3 }
      - { name: "first arc, no killing", value: max(optimal(dose1)), during: [0, 44], most: 0.03 }
      - { name: "first arc, on the limit of the share", value: max(optimal(healthy_share)), during: [3, 42], most: theta_HC + 0.005 }
      - { name: u2 reaches its cap, value: when(optimal(dose2) > 0.99 * u2_max), expected: 44.0, tolerance: 1.5 }
      - { name: u1 starts, value: when(optimal(dose1) > 0.1), expected: 46.0, tolerance: 1.5 }
      - { name: "second arc, u1 at its cap", value: max(optimal(dose1)), expected: u1_max, tolerance: 0.03 }
      - { name: "last arc, u1", value: optimal(dose1), at: 55, expected: 1.52, tolerance: 0.03 }
      - { name: "last arc, u2 at its cap", value: min(optimal(dose2)), during: [48, 60], least: u2_max - 0.03 }

  - name: Optimal doses, 40 voxels
    study: three-arcs
    set: { n: 40 }
    origin: independent
    source: The same on 40 voxels
    expect:
      - *optimal
      - { value: optimal(rho_C), expected: 7.76e-4, tolerance: 10 % }
      - { name: u1 starts, value: when(optimal(dose1) > 0.1), expected: 45.5, tolerance: 1.5 }
      - *burden
      - *toxicity

  - name: Optimal doses, second case
    study: longer
    origin: independent
    source: *pieces
    expect:
      - *optimal
      - { value: optimal(rho_C), expected: 7.30e-3, tolerance: 10 % }
      - { name: u2 reaches its cap, value: when(optimal(dose2) > 0.99 * u2_max), expected: 59, tolerance: 1.5 }
      - { name: u1 starts, value: when(optimal(dose1) > 0.1), expected: 61, tolerance: 1.5 }
      - { name: "last arc, u1", value: optimal(dose1), at: 75, expected: 0.99, tolerance: 0.03 }
      - *burden
      - *toxicity

  - name: Optimal doses, third case
    study: whole-course
    expect:
      - { value: objective(), expected: 19.0, tolerance: 1 %, origin: independent, source: *pieces }
      - { name: u2 stays at its cap, value: min(optimal(dose2)), least: u2_max - 0.03, origin: published, source: Olivier and Pouchol 2019 }
