format: 1
name: plaque-multiphase
about: |
  An early plaque of foam cells, modified LDL and dead matter, which pushes its outer wall into the media.
  The three fractions f, l and c fill it without voids, and that alone sets their common velocity and the speed of the
  wall. Lengths are in cell diameters of 16 um from the endothelium at x = 0, and times in weeks.
source: >
  Ahmed, Byrne and Myerscough, Bull. Math. Biol. 85 (2023). The values of mu_p, sigma_f, sigma_l, the diffusivities and
  the chemotactic coefficients are our choice.
units: { time: week }

parameters:
  mu_a: { value: 40 /week, range: [0, 100], about: Death of foam cells }
  mu_e: { value: 60 /week, range: [0, 160], about: Uptake of dead matter (efferocytosis) }
  mu_p: { value: 168 /week, range: [0, 400], about: Uptake of LDL }
  sigma_e: { value: 0, range: [0, 120], about: Emigration of foam cells through the outer wall }
  sigma_f: { value: 80, range: [0, 160], about: Recruitment of cells by LDL at the endothelium }
  sigma_l: { value: 10, range: [0, 20], about: Influx of LDL }
  D_f: { value: 20, range: [5, 100], about: Diffusivity of foam cells }
  D_l: { value: 200, range: [20, 400], about: Diffusivity of LDL }
  D_c: { value: 10, range: [2, 50], about: Diffusivity of dead matter }
  chi_l: { value: 200, range: [0, 400], about: Chemotaxis towards LDL }
  chi_c: { value: 100, range: [0, 200], about: Chemotaxis towards dead matter }
  R0: { value: 1, about: Thickness at the start }
  n: { value: 120, about: About the number of voxels }

definitions:
  J_f: -D_f * gradient(f) + f * (chi_l * gradient(l) + chi_c * gradient(c))
  J_l: -D_l * gradient(l)
  J_c: -D_c * gradient(c)
  I: sigma_l + sigma_f * mean_on(l, xmin)
  E: sigma_e * mean_on(f, xmax)

domain:
  size: [R0]
  # Finest at the two ends, whose values drive the wall.
  grid:
    - spacing: (0.2 * R0 + 5.5 * x * (1 - 0.9 * x / R0)) / n
  moving: { xmax: I - E }

time: { step: 0.02, end: 1 }

fields:
  l:
    about: Modified LDL
    diffusion: D_l
    flux: v * l
    reaction: -mu_p * f * l
    boundary: { xmin: { flux: sigma_l } }
  c:
    about: Dead matter
    diffusion: D_c
    flux: v * c
    reaction: mu_a * f - mu_e * f * c
    tolerance: 1e-5

derived:
  f: { value: 1 - l - c, about: Foam cells }
  v: { value: I - (J_f + J_l + J_c), about: Velocity of the mixture }

observables:
  R: { value: xmax, about: Thickness }
  F: { value: integral(f), about: Foam cells }
  L: { value: integral(l), about: Modified LDL }
  C: { value: integral(c), about: Dead matter }
  growth: { value: xmax_speed, about: dR/dt }
  l_inner: { value: "mean_on(l, xmin)", about: LDL at the endothelium }
  f_outer: { value: "mean_on(f, xmax)", about: Foam cells at the outer wall }

look: { field: c }

variants:
  beads:
    about: |
      Beads that enter in foam cells during a few hours, pass to dead matter and back, and leave only in live cells.
      They take no room, and move with whatever holds them.
    parameters:
      mu_e: 80 /week
      sigma_e: 20
      t_tag: { value: 0.5 week, range: [0.25, 2.5], about: Middle of the pulse of beads }
      t_pulse: { value: 0.035 week, about: Its standard deviation }
      trace: { value: 1e-6, about: A fraction below which a phase has no velocity of its own }
    definitions:
      lag: (t - t_tag) / t_pulse
      release: mu_a * q_f - mu_e * f * q_c
    time: { end: 3, record: 0.01, step: 0.01 }
    fields:
      q_f:
        about: Beads in foam cells
        advection: v + J_f / max(f, trace)
        reaction: -release
        boundary:
          xmin: { flux: "if(abs(lag) < 6, exp(-lag^2 / 2), 0)" }
          xmax: { flux: -sigma_e * q_f }
      q_c:
        about: Beads in dead matter
        advection: v + J_c / max(c, trace)
        reaction: release
        boundary: { all: { flux: 0 } }
    observables:
      Q: { value: integral(q_f + q_c), about: Beads in the plaque }

checks:
  - name: Default rates
    quick: true
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, at: 0.1, expected: 2.6548, tolerance: 0.5 % }
      - { value: growth, at: 0.1, expected: 16.751, tolerance: 0.5 % }
      - { value: l_inner, at: 0.1, expected: 0.08438, tolerance: 0.5 % }
      - { value: f_outer, at: 0.1, expected: 0.40873, tolerance: 0.5 % }
      - { value: F, at: 0.1, expected: 1.1583, tolerance: 0.5 % }
      - { value: L, at: 0.1, expected: 0.13159, tolerance: 0.5 % }
      - { value: C, at: 0.1, expected: 1.3649, tolerance: 0.5 % }
      - { value: R, expected: 17.410, tolerance: 0.5 % }
      - { value: growth, expected: 16.369, tolerance: 0.5 %, as: growth_60 }
      - { value: l_inner, expected: 0.07961, tolerance: 0.5 % }
      - { value: f_outer, expected: 0.33343, tolerance: 0.5 % }
      - { value: F, expected: 6.1049, tolerance: 0.5 % }
      - { value: L, expected: 0.14549, tolerance: 0.5 % }
      - { value: C, expected: 11.159, tolerance: 0.5 % }
      - name: deep foam cells tend to 1 - mu_a / mu_e
        value: f_outer
        expected: 1 - mu_a / mu_e
        tolerance: 0.002
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Weak efferocytosis
    set: { mu_e: 20 }
    observe: { l_outer: "mean_on(l, xmax)" }
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 20.049, tolerance: 0.5 % }
      - { value: growth, expected: 19.189, tolerance: 0.5 %, as: growth_20 }
      - { value: l_inner, expected: 0.11486, tolerance: 0.5 % }
      - { value: f_outer, expected: 5.3e-5, tolerance: 2 % }
      - { value: F, expected: 0.7388, tolerance: 0.5 % }
      - { value: L, expected: 0.97586, tolerance: 0.5 % }
      - { value: C, expected: 18.335, tolerance: 0.5 % }
      - name: live cells die out at depth
        value: f_outer
        below: 0.001
        origin: published
        source: Ahmed, Byrne and Myerscough 2023
      - name: some LDL stays uneaten
        value: l_outer
        above: 0.01
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Weak efferocytosis, with emigration
    set: { mu_e: 20, sigma_e: 30 }
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 19.127, tolerance: 0.5 % }
      - { value: growth, expected: 19.189, tolerance: 0.5 % }
      - { value: l_inner, expected: 0.11487, tolerance: 0.5 % }
      - { value: f_outer, expected: 2.1e-5, tolerance: 2 % }
      - { value: F, expected: 0.7390, tolerance: 0.5 % }
      - { value: L, expected: 0.94056, tolerance: 0.5 % }
      - { value: C, expected: 17.447, tolerance: 0.5 % }
      - name: emigration is useless without live cells
        value: growth / growth_20
        expected: 1
        tolerance: 0.1 %
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Strong efferocytosis
    set: { mu_e: 80 }
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 16.806, tolerance: 0.5 % }
      - { value: growth, expected: 15.746, tolerance: 0.5 %, as: growth_80 }
      - { value: l_inner, expected: 0.07183, tolerance: 0.5 % }
      - { value: f_outer, expected: 0.50000, tolerance: 0.5 % }
      - { value: F, expected: 8.4757, tolerance: 0.5 % }
      - { value: L, expected: 0.11283, tolerance: 0.5 % }
      - { value: C, expected: 8.2175, tolerance: 0.5 % }
      - { value: f_outer - 0.5, at: 0.5, as: excess_80 }
      - name: deep foam cells tend to 1 - mu_a / mu_e
        value: f_outer
        expected: 1 - mu_a / mu_e
        tolerance: 0.002
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Strong efferocytosis, sigma_e = 20
    set: { mu_e: 80, sigma_e: 20 }
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 9.0626, tolerance: 0.5 % }
      - { value: growth, expected: 8.0543, tolerance: 0.5 % }
      - { value: l_inner, expected: 0.07184, tolerance: 0.5 % }
      - { value: f_outer, expected: 0.38465, tolerance: 0.5 % }
      - { value: F, expected: 4.4952, tolerance: 0.5 % }
      - { value: L, expected: 0.11302, tolerance: 0.5 % }
      - { value: C, expected: 4.4544, tolerance: 0.5 % }

  - name: Strong efferocytosis, sigma_e = 30
    set: { mu_e: 80, sigma_e: 30 }
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 6.6404, tolerance: 0.5 % }
      - { value: growth, expected: 5.6446, tolerance: 0.5 % }
      - { value: l_inner, expected: 0.07192, tolerance: 0.5 % }
      - { value: f_outer, expected: 0.33696, tolerance: 0.5 % }
      - { value: F, expected: 3.2423, tolerance: 0.5 % }
      - { value: L, expected: 0.11394, tolerance: 0.5 % }
      - { value: C, expected: 3.2842, tolerance: 0.5 % }

  - name: Emigration halts growth
    set: { mu_e: 80, sigma_e: 120 }
    until: 12
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: R, expected: 1.7531, tolerance: 0.5 % }
      - { value: abs(growth), below: 1e-6 }
      - { value: l_inner, expected: 0.10810, tolerance: 0.5 % }
      - { value: f_outer, expected: 0.15540, tolerance: 0.5 % }
      - { value: F, expected: 0.6773, tolerance: 0.5 % }
      - { value: L, expected: 0.15075, tolerance: 0.5 % }
      - { value: C, expected: 0.9251, tolerance: 0.5 % }
      - name: growth has stopped by week 8
        value: growth
        at: 8
        below: 1e-3
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Emigration near the threshold
    set: { mu_e: 45, sigma_e: 100 }
    until: 8
    origin: published
    source: Ahmed, Byrne and Myerscough 2023
    expect:
      - { name: growth goes on, value: growth, above: 15 }

  - name: More efferocytosis slows growth
    set: { mu_e: 40 }
    origin: published
    source: Ahmed, Byrne and Myerscough 2023
    expect:
      - { name: mu_e from 20 to 40, value: growth_20 - growth, above: 0 }
      - { name: mu_e from 40 to 60, value: growth - growth_60, above: 0 }
      - { name: mu_e from 60 to 80, value: growth_60 - growth_80, above: 0 }

  - name: Slowest kinetics at mu_e = 2 mu_a
    set: { mu_a: 10, mu_e: 20 }
    expect:
      - { value: growth, as: growth_slowest }
      - { value: f_outer - 0.5, at: 0.5, as: excess_slowest }

  - name: Slow kinetics at mu_e = 2 mu_a
    set: { mu_a: 20, mu_e: 40 }
    origin: published
    source: Ahmed, Byrne and Myerscough 2023
    expect:
      - { name: growth rises from mu_a = 10 to 20, value: growth - growth_slowest, above: 0 }
      - { name: growth rises from mu_a = 20 to 40, value: growth_80 - growth, above: 0 }
      - { name: f(R) - 0.5 falls from mu_a = 10 to 20, value: f_outer - 0.5, at: 0.5, below: excess_slowest }
      - { name: f(R) - 0.5 falls from mu_a = 20 to 40, value: f_outer - 0.5, at: 0.5, above: excess_80 }

  - name: Fast kinetics at mu_e = 2 mu_a
    set: { mu_a: 80, mu_e: 160 }
    origin: published
    source: Ahmed, Byrne and Myerscough 2023
    expect:
      - { name: growth rises from mu_a = 40 to 80, value: growth - growth_80, above: 0 }

  - name: Beads at week 0.5, sigma_e = 20
    set: { sigma_e: 20, t_tag: 0.5 }
    variant: beads
    until: 2
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: max(Q) / 2, as: half_1 }
      - { value: "reaches(Q, half_1)", as: arrival_1 }
      - name: time of circulation
        value: reaches(Q, half_1) - arrival_1
        during: [0.7, 2]
        expected: 0.828
        tolerance: 2 %
        as: stay_1

  - name: Beads at week 1, sigma_e = 20
    set: { sigma_e: 20, t_tag: 1 }
    variant: beads
    until: 3
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: max(Q) / 2, as: half_2 }
      - { value: "reaches(Q, half_2)", as: arrival_2 }
      - name: time of circulation
        value: reaches(Q, half_2) - arrival_2
        during: [1.2, 3]
        expected: 1.353
        tolerance: 2 %
        as: stay_2
      - name: beads stay longer if tagged later
        value: stay_2 - stay_1
        above: 0
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Beads at week 2, sigma_e = 20
    set: { sigma_e: 20, t_tag: 2 }
    variant: beads
    until: 5
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: max(Q) / 2, as: half_3 }
      - { value: "reaches(Q, half_3)", as: arrival_3 }
      - name: time of circulation
        value: reaches(Q, half_3) - arrival_3
        during: [2.2, 5]
        expected: 2.395
        tolerance: 2 %
        as: stay_3
      - name: beads stay longer if tagged later
        value: stay_3 - stay_2
        above: 0
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Beads at week 1, sigma_e = 30
    set: { sigma_e: 30, t_tag: 1 }
    variant: beads
    until: 2.5
    origin: independent
    source: A separate solver with 400 intervals
    expect:
      - { value: max(Q) / 2, as: half_4 }
      - { value: "reaches(Q, half_4)", as: arrival_4 }
      - name: time of circulation
        value: reaches(Q, half_4) - arrival_4
        during: [1.2, 2.5]
        expected: 0.789
        tolerance: 2 %
        as: stay_4
      - name: beads leave sooner with more emigration
        value: stay_2 - stay_4
        above: 0
        origin: published
        source: Ahmed, Byrne and Myerscough 2023

  - name: Beads in a dead plaque
    set: { mu_e: 30, sigma_e: 40 }
    variant: beads
    origin: published
    source: Ahmed, Byrne and Myerscough 2023
    expect:
      - { name: beads never leave, value: Q / max(Q), above: 0.999 }
      - { value: max(Q), expected: 0.087732, tolerance: 0.1 %, origin: exact, source: The area under the pulse }

  - name: A closed plaque
    set: { sigma_l: 0 }
    until: 0.05
    origin: exact
    source: With nothing coming or going, f is uniform and logistic
    expect:
      - { value: f_outer, expected: 0.441649, tolerance: 1e-5 }
      - { value: R, expected: 1, tolerance: 1e-12 }

  - name: Emigration alone
    set: { sigma_l: 0, mu_a: 0, sigma_e: 8 }
    origin: exact
    source: R = 1 - sigma_e t
    expect:
      - { outcome: vanished }
      - { value: t, expected: 0.125, tolerance: 0.1 % }
