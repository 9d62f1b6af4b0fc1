format: 1
name: colon-angiogenesis
about: |
  The odds of a colon tumour's course, as a Fokker-Planck equation.
  A patient's state is the tumour's volume V, its vessels' volume B and the angiogenic factor T, all scaled, and f is
  the probability density over those states. A unit of time is 10 days.
source: Roy, Pan and Pal, J Math Biol (2022)

parameters:
  c: { value: 1.34, range: [0, 1.5], about: Growth rate of the tumour }
  c_e: { value: 0.035, range: [0, 0.05], about: Vessels that come with new tumour }
  c_v: { value: 0.12, range: [0, 0.2], about: Growth of vessels under the angiogenic factor }
  c_T: { value: 1.14, range: [0, 1.5], about: Release of the factor by starved tumour }
  q_T: { value: 0.2473, range: [0, 0.5], about: Decay of the factor }
  gamma: { value: 0.5, range: [0, 1], about: Share of the tumour that is well supplied }
  noise: { value: 0.5, range: [0.1, 1], about: Strength of the noise }
  ito: { value: 0, about: "1 for the law of the paper's Ito equation, 0 for the equation that it solves" }
  variance: { value: 0.05, about: Of the starting density and of the healthy target }
  t_treat: { value: 4, about: When treatment starts }
  D1: { value: 0.02135, about: Highest dose against the tumour (capecitabine) }
  D2: { value: 0, about: Highest dose against the vessels }
  D3: { value: 1.12, about: Highest dose against the factor (bevacizumab) }
  n: { value: 50, about: Voxels along each axis }

definitions:
  F1: c * gamma * V - u1 * V
  F2: c_e * c * gamma * V + c_v * T * B - u2 * B
  F3: c_T * (1 - gamma) - q_T * T - u3 * T
  u1: 0
  u2: 0
  u3: 0
  # The noise s on each axis, and the drift s s' by which the two forms differ.
  s1: noise * (V^1.2 + 0.001)
  s2: noise * (B^1.2 + 0.001)
  s3: noise * (T^1.2 + 0.001)
  g1: s1 * 1.2 * noise * V^0.2
  g2: s2 * 1.2 * noise * B^0.2
  g3: s3 * 1.2 * noise * T^0.2
  bell: exp(-((V - 1)^2 + (B - 1)^2 + (T - 1)^2) / (2 * variance))
  healthy: bell / integral(bell)

domain: { axes: [V, B, T], size: [6, 6, 6], grid: [n, n, n] }
time: { step: 0.2, end: 4 }

fields:
  f:
    about: The probability density
    initial: healthy
    advection: [F1 - ito * g1, F2 - ito * g2, F3 - ito * g3]
    diffusion: [s1^2 / 2, s2^2 / 2, s3^2 / 2]
    upwinding: exponential
    boundary: { all: { flux: 0 } }
    tolerance: 3e-3

derived:
  f_VB: { value: "integral_from(f, Tmin) - integral_from(f, Tmax)", about: The density of V and B alone }

observables:
  mean_V: integral(V * f)
  mean_B: integral(B * f)
  mean_T: integral(T * f)
  sd_V: sqrt(integral((V - mean_V)^2 * f))
  sd_B: sqrt(integral((B - mean_B)^2 * f))
  sd_T: sqrt(integral((T - mean_T)^2 * f))
  misfit: { value: integral((f - healthy)^2) / 2, about: Distance from the healthy density }

look:
  field: f_VB
  scales: { f_VB: { log: true, range: [1e-3, 1] } }

variants:
  ito:
    parameters: { ito: 1 }

  # The equation for V is closed, so one voxel will do for B and T.
  volume:
    domain: { grid: [n, 1, 1] }
    fields: { f: { tolerance: 1e-5 } }

  # Two fixed rules for 14 days of treatment.
  full-dose:
    definitions: { u1: (t >= t_treat) * D1, u2: (t >= t_treat) * D2, u3: (t >= t_treat) * D3 }
    time: { end: t_treat + 1.4 }
  feedback:
    parameters: { D1: 3, D2: 3, D3: 3 }
    definitions:
      u1: (t >= t_treat) * D1 * clamp(V - 0.75, 0, 1)
      u2: (t >= t_treat) * D2 * clamp(B - 0.75, 0, 1)
      u3: (t >= t_treat) * D3 * clamp(T - 0.75, 0, 1)
    time: { end: t_treat + 1.4 }

  # One patient with no noise.
  ode:
    domain: null
    fields: null
    derived: null
    look: null
    definitions: { bell: null, healthy: null }
    globals:
      V: { initial: 1, rate: F1 }
      B: { initial: 1, rate: F2 }
      T: { initial: 1, rate: F3 }
    observables: { mean_V: V, mean_B: B, mean_T: T, sd_V: null, sd_B: null, sd_T: null, misfit: null }

  # Many patients, each on a random path that the walls reflect.
  paths:
    parameters: { patients: { value: 4000, about: The mean number of paths } }
    time: { step: 0.004, record: 0.2 }
    fields: null
    derived: null
    look: null
    cells:
      patient:
        body: point
        motion:
          velocity: [F1 + (1 - ito) * g1, F2 + (1 - ito) * g2, F3 + (1 - ito) * g3]
          noise: [s1, s2, s3]
    place: [{ density: patients * healthy }]
    observables:
      mean_V: average(V)
      mean_B: average(B)
      mean_T: average(T)
      sd_V: sqrt(average((V - mean_V)^2))
      sd_B: sqrt(average((B - mean_B)^2))
      sd_T: sqrt(average((T - mean_T)^2))
      misfit: null

  # Twenty visits of the synthetic patient, from the variant "ode". Each becomes a bell, and straight lines join them.
  observed:
    parameters:
      beta: { value: 0.02, about: Price of large parameters }
    tables:
      V_at:
        rows:
          [
            [0, 1], [1, 1.1515], [2, 1.3259], [3, 1.5268], [4, 1.7581], [5, 2.0244], [6, 2.331],
            [7, 2.6842], [8, 3.0908], [9, 3.559], [10, 4.0981], [11, 4.7189], [12, 5.4338], [13, 6.2569],
            [14, 7.2047], [15, 8.2961], [16, 9.5529], [17, 11], [18, 12.666], [19, 14.585]
          ]
      B_at:
        rows:
          [
            [0, 1], [1, 1.0318], [2, 1.067], [3, 1.1059], [4, 1.1486], [5, 1.1956], [6, 1.2472],
            [7, 1.3039], [8, 1.366], [9, 1.4343], [10, 1.5092], [11, 1.5916], [12, 1.6823], [13, 1.7822],
            [14, 1.8923], [15, 2.0139], [16, 2.1484], [17, 2.2974], [18, 2.4627], [19, 2.6464]
          ]
      T_at:
        rows:
          [
            [0, 1], [1, 1.0662], [2, 1.129], [3, 1.1887], [4, 1.2453], [5, 1.2991], [6, 1.3501],
            [7, 1.3985], [8, 1.4445], [9, 1.4882], [10, 1.5296], [11, 1.5689], [12, 1.6063], [13, 1.6417],
            [14, 1.6754], [15, 1.7073], [16, 1.7376], [17, 1.7664], [18, 1.7937], [19, 1.8196]
          ]
    definitions:
      visit: min(floor(t * 19 / 4), 18)
      since: t * 19 / 4 - visit
      last_seen: exp(-((V - V_at(visit))^2 + (B - B_at(visit))^2 + (T - T_at(visit))^2) / (2 * variance))
      next_seen: exp(-((V - V_at(visit + 1))^2 + (B - B_at(visit + 1))^2 + (T - T_at(visit + 1))^2) / (2 * variance))
      seen: ((1 - since) * last_seen + since * next_seen) / (2 * pi * variance)^1.5
    time: { step: 0.08 }

  # The clock starts when the observation is over.
  treated:
    parameters:
      nu: { value: 1, about: Weight of the distance from health }
      beta_u: { value: 1e-3, about: Price of the doses and of their slopes }
    time: { end: 1.4 }
    stages:
      observation: { prepare: true, time: { end: t_treat } }
      treatment: {}

studies:
  dose-maps:
    about: The doses, each a function of time and of one state, that bring the density closest to a healthy one. The caps are our choice.
    variant: treated
    set: { n: 25, D1: 3, D2: 3, D3: 3 }
    optimize:
      controls:
        u1: { between: [0, D1], pieces: 7, along: { V: 13 } }
        u2: { between: [0, D2], pieces: 7, along: { B: 13 } }
        u3: { between: [0, D3], pieces: 7, along: { T: 13 } }
      minimize:
        final: nu * misfit
        # Each dose is integrated along its own axis, which is 6 long.
        running: 6 * beta_u / 2 * mean(u1^2 + u2^2 + u3^2 + gradient(u1, V)^2 + gradient(u2, B)^2 + gradient(u3, T)^2)
      continuation: [{ n: 16 }]
      replay: { fine: { n: 50 } }
      tolerance: 0.03

  estimation:
    about: The six growth parameters with which the density follows the patient's visits best.
    variant: observed
    set: { n: 25 }
    optimize:
      controls:
        c: { start: 0.1 }
        c_e: { start: 0.1 }
        c_v: { start: 0.1 }
        c_T: { start: 0.1 }
        q_T: { start: 0.1 }
        gamma: { start: 0.1 }
      minimize:
        running: integral((f - seen)^2) / 2
        final: beta / 2 * (c^2 + c_e^2 + c_v^2 + c_T^2 + q_T^2 + gamma^2)
      continuation: [{ n: 15 }]
      replay: { fine: { n: 50 } }

  ranking:
    about: Which parameters drive the tumour's volume. The paper does not give the Weibull laws; shape 5 is our choice.
    variant: ode
    sensitivity:
      method: prcc
      observable: mean_V
      samples: 100
      vary:
        c: weibull(5, c)
        c_e: weibull(5, c_e)
        c_v: weibull(5, c_v)
        c_T: weibull(5, c_T)
        q_T: weibull(5, q_T)
        gamma: weibull(5, gamma)

checks:
  - name: One patient
    quick: true
    variant: ode
    origin: independent
    source: The ordinary equations
    expect:
      - { value: mean_V, at: &times [1, 2, 4], expected: [1.95424, 3.81904, 14.58509], tolerance: 0.001 % }
      - { value: mean_B, at: *times, expected: [1.18345, 1.47088, 2.64643], tolerance: 0.001 % }
      - { value: mean_T, at: *times, expected: [1.28589, 1.50915, 1.81964], tolerance: 0.001 % }

  - name: Density
    until: 5.4
    origin: independent
    source: Scharfetter-Gummel fluxes, converged in space and time
    observe: &audit { probability: integral(f), lowest: min(f) }
    expect:
      - { value: mean_V, at: *times, expected: &V [2.625, 4.101, 4.777], tolerance: 0.7 % }
      - { value: mean_B, at: *times, expected: &B [1.684, 2.647, 3.957], tolerance: 0.7 % }
      - { value: mean_T, at: *times, expected: &T [1.696, 2.351, 3.046], tolerance: 0.7 % }
      - { value: sd_V, at: *times, expected: &sd_V [1.405, 1.439, 0.984], tolerance: 0.7 % }
      - { value: sd_B, at: *times, expected: &sd_B [1.053, 1.579, 1.485], tolerance: 0.7 % }
      - { value: sd_T, at: *times, expected: &sd_T [0.894, 1.300, 1.443], tolerance: 0.7 % }
      - { value: mean_V, expected: 4.818, tolerance: 1 %, source: &same The same fluxes on 50^3 cells }
      - { value: mean_B, expected: 4.303, tolerance: 1 %, source: *same }
      - { value: mean_T, expected: 3.226, tolerance: 1 %, source: *same }
      - { value: misfit, expected: 1.014, tolerance: 3 %, source: *same }
      - &conserved { value: max(abs(probability - 1)), below: 1e-12, origin: exact, source: The walls are closed }
      - &positive { value: min(lowest), least: 0, origin: exact, source: A density is not negative }

  - name: Density on 25^3 cells
    set: { n: 25 }
    origin: independent
    source: Scharfetter-Gummel fluxes, converged in space and time
    observe: *audit
    expect:
      - { value: mean_V, at: *times, expected: *V, tolerance: 2 % }
      - { value: mean_B, at: *times, expected: *B, tolerance: 2 % }
      - { value: mean_T, at: *times, expected: *T, tolerance: 2 % }
      - { value: sd_V, at: *times, expected: *sd_V, tolerance: 2 % }
      - { value: sd_B, at: *times, expected: *sd_B, tolerance: 2 % }
      - { value: sd_T, at: *times, expected: *sd_T, tolerance: 2 % }
      - *conserved
      - *positive

  - name: First unit of time on 25^3 cells
    quick: true
    set: { n: 25 }
    until: 1
    observe: *audit
    expect:
      - { value: mean_V, expected: 2.625, tolerance: 2 %, origin: independent, source: Converged in space and time }
      - *conserved
      - *positive

  - name: V alone on 25 cells
    variant: volume
    set: { n: 25 }
    until: 2
    expect:
      - { value: mean_V, as: coarse, expected: 4.0574, tolerance: 0.001, origin: independent, source: The same fluxes }

  - name: V alone on 50 cells
    variant: volume
    set: { n: 50 }
    until: 2
    expect:
      - { value: mean_V, as: middle, expected: 4.0892, tolerance: 0.001, origin: independent, source: The same fluxes }

  - name: V alone on 100 cells
    variant: volume
    set: { n: 100 }
    until: 2
    expect:
      - { value: mean_V, as: fine, expected: 4.0978, tolerance: 0.001, origin: independent, source: The same fluxes }
      - name: order in space
        value: log2((middle - coarse) / (fine - middle))
        expected: 2
        tolerance: 0.2
        origin: exact
        source: The scheme is of second order

  - name: Density in the Ito form
    variant: ito
    origin: independent
    source: Scharfetter-Gummel fluxes
    expect:
      - { value: mean_V, expected: 3.74, tolerance: 1 % }
      - { value: mean_B, expected: 1.76, tolerance: 1 % }
      - { value: mean_T, expected: 1.68, tolerance: 1 % }

  - name: The printed doses in full
    variant: full-dose
    origin: independent
    source: *same
    expect:
      - { value: mean_V, expected: 4.798, tolerance: 1 % }
      - { value: mean_B, expected: 4.013, tolerance: 1 % }
      - { value: mean_T, expected: 1.152, tolerance: 1 % }
      - { value: misfit, expected: 1.030, tolerance: 3 % }

  - name: Feedback with higher doses
    variant: feedback
    origin: independent
    source: *same
    observe: *audit
    expect:
      - { value: mean_V, expected: 1.074, tolerance: 1 % }
      - { value: mean_B, expected: 0.877, tolerance: 1 % }
      - { value: mean_T, expected: 0.939, tolerance: 1 % }
      - { value: misfit, expected: 0.422, tolerance: 3 % }
      - *conserved
      - *positive

  - name: Reflected paths
    variant: paths
    set: { patients: 40000 }
    origin: independent
    source: The density, which 40000 paths at this step should match
    expect:
      - { value: mean_V, at: *times, expected: *V, tolerance: 0.6 % }
      - { value: mean_B, at: *times, expected: *B, tolerance: 0.6 % }
      - { value: mean_T, at: *times, expected: *T, tolerance: 0.6 % }

  - name: Ranking of the parameters
    quick: true
    study: ranking
    origin: published
    source: Roy et al. 2022 find 0.86 to 0.98 for c and gamma, and at most 0.16 in size for the rest
    expect:
      - { value: "prcc(mean_V, c)", above: 0.8 }
      - { value: "prcc(mean_V, gamma)", above: 0.8 }
      - { value: "abs(prcc(mean_V, c_e))", below: 0.4 }
      - { value: "abs(prcc(mean_V, c_v))", below: 0.4 }
      - { value: "abs(prcc(mean_V, c_T))", below: 0.4 }
      - { value: "abs(prcc(mean_V, q_T))", below: 0.4 }

  - name: J1 at the first guess
    variant: observed
    set: { c: 0.1, c_e: 0.05, c_v: 0.1, c_T: 0.1, q_T: 0.1, gamma: 0.1 }
    observe: &gap { gap: "integral((f - seen)^2) / 2" }
    expect:
      - name: J1
        value: &J1 integral(gap) + beta / 2 * (c^2 + c_e^2 + c_v^2 + c_T^2 + q_T^2 + gamma^2)
        expected: 1.917
        tolerance: 0.5 %
        origin: independent
        source: *same

  - name: J1 at the paper's estimate
    variant: observed
    set: { c: 1.0359, c_e: 0.0383, c_v: 0.194, c_T: 1.0877, q_T: 0.2, gamma: 0.5775 }
    observe: *gap
    expect:
      - { name: J1, value: *J1, expected: 1.820, tolerance: 0.5 %, origin: independent, source: *same }

  - name: J1 at the true values
    variant: observed
    observe: *gap
    expect:
      - { name: J1, value: *J1, expected: 1.816, tolerance: 0.5 %, origin: independent, source: *same }

  - name: Estimation on 25^3 cells
    study: estimation
    origin: independent
    source: A separate solver on 50^3 cells, whose least cost is 1.798
    expect:
      - &optimal { name: the search converges, value: is_optimal(), least: 1, origin: exact, source: The first-order conditions }
      - { name: J1, value: objective(), most: 1.805 }
      - { name: J1 of the same values on 50^3 cells, value: replay(fine), most: 1.805 }
      - { value: control(c) * control(gamma), expected: 0.52, tolerance: 0.03 }
      - name: balance of the penalty
        value: control(c)^2 / control(gamma) / (control(c_T)^2 / (1 - control(gamma)) + control(gamma))
        expected: 1
        tolerance: 1 %
        origin: exact
        source: The density feels only c gamma and c_T (1 - gamma), so the penalty alone fixes gamma

  - name: Optimal doses on 25^3 cells
    study: dose-maps
    expect:
      - *optimal
      - { name: J2, value: objective(), most: 0.53, origin: independent, source: &rule The cost of the feedback rule on 50^3 cells }
      - { name: J2 of the same doses on 50^3 cells, value: replay(fine), most: 0.53, origin: independent, source: *rule }
