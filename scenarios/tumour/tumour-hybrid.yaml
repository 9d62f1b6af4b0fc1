format: 1
name: tumour-hybrid
about: |
  Breast-cancer cells that grow, starve and die in a well of glucose.
  Each agent stands for m BT474 cells. It pushes its neighbours, takes up the glucose under it, and switches at random
  between quiescence, division and death at rates that the glucose sets.
source: >
  Lima, Faghihi, Philley, Yang, Virostko, Phillips and Yankeelov, PLoS Comput Biol 17:e1008845 (2021). Constants that
  the paper does not print are those of the first author's program.
units: { length: um, time: h }

parameters:
  s0: { value: 0.5, range: [0.2, 1], about: Glucose at the start; 1 is 10 mM }
  live0: { value: 0.5, range: [0.05, 0.6], about: Share of the well that live cells cover at the start }
  dead0: { value: 0.3, range: [0, 0.3], about: Share that dead cells cover at the start }
  aP0: { value: 0.049 /h, range: [0, 1], about: Rate of entering the cycle at 10 mM }
  aD0: { value: 4.1e-4 /h, range: [0, 0.02], about: Death rate with plenty of glucose }
  gD: { value: 0.024 /h, range: [0, 0.05], about: Further death rate when starved }
  sH: { value: 0.054, range: [0, 0.999], about: Glucose below which cells starve }
  k: { value: 50, range: [0, 100], about: Sharpness of the onset of starvation }
  lam: { value: 0.048 /h, range: [0, 1], about: Glucose uptake }
  D: { value: 50 um^2/h, range: [0, 100], about: Diffusivity of glucose }
  f: { value: 0.5, about: "Factor on both switching probabilities; it is in the authors' program, not in their paper" }
  tP: { value: 18 h, about: Length of the cycle }
  tG: { value: 9 h, about: The part of the cycle in which daughters grow }
  tA: { value: 97 h, about: Time until a dead cell is cleared }
  m: { value: 100, about: Cells in one agent }
  W: { value: 3192 um, about: Radius of the well }
  n: { value: 40, about: Voxels across the well. The result depends on it; 40 matches the paper's mesh }
  R: { value: 9.953 um, about: Radius of a cell }
  RN: { value: 5.295 um, about: Radius of its nucleus }
  RA: { value: 12.082942 um, about: "How far it adheres, 1.214 R" }
  c_a: { value: 0.488836 um/min, about: Adhesion between cells }
  c_r: { value: 10 um/min, about: Repulsion between cells }
  c_w1: { value: 100 um/min, about: Push of the wall }
  c_w2: { value: 48.8836 um/min, about: Pull of the wall }
  nu: { value: 2, about: Drag }
  dt_move: { value: 1 min, about: "Step of the movement; at m = 100, 5 min gives the same means" }

definitions:
  s: glucose
  aP: max(aP0 * (s - sH) / (1 - sH), 0)
  aP_start: max(aP0 * (s0 - sH) / (1 - sH), 0)
  aD: aD0 + gD / (1 + exp(-2 * k * (sH - s)))
  pP: f * (1 - exp(-aP * 1 h))
  pD: f * (1 - exp(-aD * 1 h))
  agent_radius: R * sqrt(m)
  nucleus_radius: RN * sqrt(m)

domain:
  origin: [-W, -W]
  size: [2 * W, 2 * W]
  grid: [n, n]
  shape: { disc: { radius: W } }

time: { step: 1, end: 96, record: 3 }

fields:
  glucose:
    initial: s0
    diffusion: D
    method: implicit

cells:
  BT474:
    radius: agent_radius
    core: RN / R
    reach: RA / R
    repulsion: c_r
    adhesion: c_a
    drag: nu
    uptake: { glucose: lam }
    states:
      quiescent:
        colour: "#0072b2"
        # Each hour the two switches are tried in random order.
        transitions:
          - { chance: pP * (1 - pD / 2), to: proliferating }
          - { chance: pD * (1 - pP / 2), to: dead }
      proliferating:
        colour: "#009e73"
        transitions:
          - { after: tP - tG, divide: { separation: sqrt(2) * nucleus_radius }, to: growing }
      growing:
        colour: "#f0e442"
        growth: pi * agent_radius^2 / (2 * tG)
        transitions:
          - { after: tG, to: quiescent }
      dead:
        colour: "#d55e00"
        dead: true
        transitions:
          - { after: tA, remove: true }

mechanics:
  step: dt_move
  walls: { repulsion: c_w1, adhesion: c_w2 }

place:
  - count: round(live0 * W^2 / agent_radius^2)
    spacing: 2 * nucleus_radius
    state:
      proliferating: min(aP_start * 1 h, 1)
      quiescent: max(1 - aP_start * 1 h, 0)
    set: { time_in_state: "floor(uniform(0, tP - tG))" }
  - count: round(dead0 * W^2 / agent_radius^2)
    spacing: 2 * nucleus_radius
    state: dead

observables:
  live: { value: "sum(radius^2, alive) / W^2", about: Confluence of live cells }
  dead: { value: "sum(radius^2, dead) / W^2", about: Confluence of dead cells }
  glucose: { value: mean(glucose), about: 1 is 10 mM }
  live_seen: { value: "live / max(live + dead, 1)", about: "As an image would show it, where cells overlap" }
  dead_seen: dead / max(live + dead, 1)

variants:
  stirred:
    about: Glucose diffuses as it does in water, so that it stays nearly uniform.
    parameters: { D: { value: 2.4e6, range: [0, 5e6] } }
  10-L:
    about: The paper's case of 10 mM and low seeding. aP0 and aD0 are our choice, from its group averages.
    parameters: { s0: 1, live0: 0.23, dead0: 0.01, lam: 3.44e-3, aP0: 0.0056, aD0: 2.32e-5 }
  2-H:
    about: The paper's case of 2 mM and high seeding. aP0 (its average for 2 mM) and sH are our choice.
    parameters: { s0: 0.2, live0: 0.56, dead0: 0.02, lam: 6.37e-3, aD0: 6.52e-4, aP0: 0.0674, sH: 0.16 }
  pair:
    about: Two dead agents that push each other to rest.
    parameters: { m: 1 }
    place:
      - { state: dead, at: [[-RN * sqrt(m), 0], [RN * sqrt(m), 0]] }
    observables: { spacing: largest(x) - smallest(x) }
  uniform:
    about: >
      The limit of many agents in stirred glucose, as a recursion from hour to hour. Q is the confluence of quiescent
      cells, and C0 to C17 that of cycles by their age in hours, counted at full size, for tP = 18 h and tG = 9 h.
    domain: null
    fields: null
    cells: null
    mechanics: null
    place: null
    require: [{ that: tP == 18 h and tG == 9 h, or_refuse: The recursion has one class for each hour of this cycle }]
    definitions:
      qP: pP * (1 - pD / 2)
      qD: pD * (1 - pP / 2)
      young: live0 * min(aP_start * 1 h, 1) / 9
      L: >
        Q + C0 + C1 + C2 + C3 + C4 + C5 + C6 + C7 + C8 + C9
        + (10 * C10 + 11 * C11 + 12 * C12 + 13 * C13 + 14 * C14 + 15 * C15 + 16 * C16 + 17 * C17) / 9
    globals:
      glucose: { initial: s0 }
      N: { initial: dead0 }
      Q: { initial: live0 - 9 * young }
      C0: { initial: young }
      C1: { initial: young }
      C2: { initial: young }
      C3: { initial: young }
      C4: { initial: young }
      C5: { initial: young }
      C6: { initial: young }
      C7: { initial: young }
      C8: { initial: young }
      C9: { initial: 0 }
      C10: { initial: 0 }
      C11: { initial: 0 }
      C12: { initial: 0 }
      C13: { initial: 0 }
      C14: { initial: 0 }
      C15: { initial: 0 }
      C16: { initial: 0 }
      C17: { initial: 0 }
    events:
      uptake: { at: 1, every: 1, set: { glucose: glucose / (1 + lam * L * 1 h) } }
      switching:
        at: 1
        every: 1
        set:
          N: N + qD * Q
          Q: (1 - qP - qD) * Q + 2 * C17
          C0: qP * Q
          C1: C0
          C2: C1
          C3: C2
          C4: C3
          C5: C4
          C6: C5
          C7: C6
          C8: C7
          C9: C8
          C10: C9
          C11: C10
          C12: C11
          C13: C12
          C14: C13
          C15: C14
          C16: C15
          C17: C16
    observables: { live: { value: L }, dead: { value: N }, glucose: { value: glucose } }

studies:
  coarse-graining:
    about: How far agents of 100 cells stray from single cells. The single cells take nearly all of the time.
    sweep: { vary: { m: [1, 100] }, replicates: 2, observable: [live, dead] }
  leaders:
    about: Which rates decide what an image shows, at medium seeding (our choice, as are the ranges) and 10 mM.
    variant: uniform
    set: { s0: 1, live0: 0.45, dead0: 0.03 }
    sensitivity: { vary: [aP0, aD0, lam, gD, sH, k], observable: [live_seen, dead_seen], samples: 2048 }
  directions:
    about: Which way each rate moves the default well.
    variant: uniform
    sensitivity: { method: oat, vary: [aP0, aD0, lam, gD, sH], observable: [live, dead] }
  recovery:
    about: The paper's five rates, over their whole ranges, from four synthetic wells that are imaged every 3 h.
    set: { dt_move: 5 min }
    calibrate:
      synthetic: { outputs: [live, dead], every: 3, replicates: 4, noise: 0.002 }
      fit: [aP0, aD0, lam, gD, sH]

checks:
  - name: Default well
    replicates: 16
    origin: independent
    source: Mean of 32 runs of a separate solver of the same equations
    expect:
      - { value: live, at: [24, 48, 72, 96], expected: [0.552, 0.604, 0.587, 0.504], tolerance: 0.025 }
      - { value: dead, at: [24, 48, 72, 96], expected: [0.303, 0.307, 0.349, 0.440], tolerance: 0.025 }
      - { value: glucose, at: [24, 48, 72, 96], expected: [0.301, 0.190, 0.128, 0.093], tolerance: 0.012 }

  - name: Uniform limit
    variant: stirred
    replicates: 16
    origin: exact
    source: The recursion for uniform glucose and many agents
    expect:
      - { value: live, at: [24, 48, 72, 96], expected: [0.5551, 0.6210, 0.6450, 0.5462], tolerance: 0.012 }
      - { value: dead, at: [24, 48, 72, 96], expected: [0.3022, 0.3048, 0.3148, 0.4215], tolerance: 0.012 }
      - { value: glucose, at: [24, 48, 72, 96], expected: [0.2781, 0.1423, 0.0690, 0.0346], tolerance: 0.002 }

  - name: First day of the default well
    quick: true
    replicates: 4
    until: 24
    origin: independent
    source: Mean of 32 runs of a separate solver of the same equations
    expect:
      - { value: live, expected: 0.552, tolerance: 0.025 }
      - { value: dead, expected: 0.303, tolerance: 0.025 }
      - { value: glucose, expected: 0.301, tolerance: 0.012 }

  - name: Case 10-L
    variant: 10-L
    replicates: 16
    origin: published
    source: Lima et al. 2021; aP0 is our choice, so this is no independent reproduction
    expect:
      - { value: live, expected: 0.28, tolerance: 0.015 }
      - { value: dead, expected: 0.01, tolerance: 0.003 }

  - name: Single cells in case 10-L
    variant: 10-L
    set: { m: 1 }
    until: 0
    observe: { cells: count() }
    expect:
      - { value: cells, expected: 24862, tolerance: 1 %, origin: published, source: Lima et al. 2021 }

  - name: Single cells in case 2-H
    variant: 2-H
    set: { m: 1 }
    until: 0
    observe: { cells: count() }
    expect:
      - { value: cells, expected: 59535, tolerance: 1 %, origin: published, source: Lima et al. 2021 }

  - name: Pair at rest
    quick: true
    variant: pair
    expect:
      - { value: spacing, expected: 18.9574, tolerance: 0.1 %, origin: exact, source: Adhesion equals repulsion }

  - name: The paper's pair at rest
    quick: true
    variant: pair
    set: { RN: 5, R: 10, RA: 12, c_a: 0.5, c_r: 1 }
    expect:
      - value: spacing / 2
        expected: 7.13
        tolerance: 0.1 %
        origin: published
        source: Lima et al. 2021, whose example prints c_a and c_r the other way round

  - name: The recursion
    quick: true
    variant: uniform
    origin: independent
    source: The same recursion in a separate program
    expect:
      - { value: live, at: [24, 48, 72, 96], expected: [0.5551, 0.6210, 0.6450, 0.5462], tolerance: 1e-4 }
      - { value: dead, at: [24, 48, 72, 96], expected: [0.3022, 0.3048, 0.3148, 0.4215], tolerance: 1e-4 }
      - { value: glucose, at: [24, 48, 72, 96], expected: [0.2781, 0.1423, 0.0690, 0.0346], tolerance: 1e-4 }

  - name: Coarse-graining
    study: coarse-graining
    origin: published
    source: Lima et al. 2021 give 4.64 ± 1.64 % for live cells, and 4.80 ± 1.96 % for dead ones
    expect:
      - name: error of live cells in %
        value: 100 * mean(abs(average(live, 100) / average(live, 1) - 1))
        least: 2
        most: 7
      - name: error of dead cells in %
        value: 100 * mean(abs(average(dead, 100) / average(dead, 1) - 1))
        least: 2
        most: 7

  - name: Directions
    quick: true
    study: directions
    origin: published
    source: Lima et al. 2021, Fig. 7
    expect:
      - { value: "change(live, aP0, 30)", above: 0 }
      - { value: "change(live, aD0, 30)", below: 0 }
      - { value: "change(live, lam, 30)", below: 0 }
      - { value: "change(live, gD, 30)", below: 0 }
      - { value: "change(live, sH, 30)", below: 0 }
      - { value: "change(dead, aP0, 30)", above: 0 }
      - { value: "change(dead, aD0, 30)", above: 0 }
      - { value: "change(dead, lam, 30)", above: 0 }
      - { value: "change(dead, gD, 30)", above: 0 }
      - { value: "change(dead, sH, 30)", above: 0 }

  - name: Leaders at 2 mM
    study: leaders
    set: { s0: 0.2 }
    origin: published
    source: &leaders Lima et al. 2021, Fig. 6
    expect:
      - &starving { value: "rank(dead_seen, gD)", at: [24, 48, 96], most: 1 }
      - &sharpness { value: "max(max(total(live_seen, k), total(dead_seen, k)))", during: [3, 96], below: 0.2 }
      - { value: "rank(live_seen, gD)", at: 96, most: 1 }

  - name: Leaders at 5 mM
    study: leaders
    set: { s0: 0.5 }
    origin: published
    source: *leaders
    expect:
      - *starving
      - *sharpness
      - { value: "rank(live_seen, sH)", at: 24, most: 1 }

  - name: Leaders at 10 mM
    study: leaders
    origin: published
    source: *leaders
    expect:
      - *starving
      - *sharpness
      - { value: "rank(live_seen, aP0)", at: 24, most: 1 }
      - { value: "rank(live_seen, lam)", at: 48, most: 1 }
      - { value: "rank(live_seen, gD)", at: 96, most: 1 }
      - value: total(live_seen, aP0)
        at: 24
        expected: 0.66
        tolerance: 0.1
        origin: independent
        source: &own A separate program for the recursion and the indices
      - { value: "total(live_seen, lam)", at: 48, expected: 0.33, tolerance: 0.1, origin: independent, source: *own }
      - { value: "total(live_seen, gD)", at: 96, expected: 0.55, tolerance: 0.1, origin: independent, source: *own }

  - name: Recovery of five rates from synthetic wells
    study: recovery
    origin: exact
    source: The values that made the data; each spread is to be under half of its prior's
    expect:
      - { value: "posterior_mean(aP0)", expected: "truth(aP0)", tolerance: "3 * posterior_sd(aP0)" }
      - { value: "posterior_mean(aD0)", expected: "truth(aD0)", tolerance: "3 * posterior_sd(aD0)" }
      - { value: "posterior_mean(lam)", expected: "truth(lam)", tolerance: "3 * posterior_sd(lam)" }
      - { value: "posterior_mean(gD)", expected: "truth(gD)", tolerance: "3 * posterior_sd(gD)" }
      - { value: "posterior_mean(sH)", expected: "truth(sH)", tolerance: "3 * posterior_sd(sH)" }
      - { value: posterior_sd(aP0), below: 1 / sqrt(12) / 2, origin: chosen }
      - { value: posterior_sd(aD0), below: 0.02 / sqrt(12) / 2, origin: chosen }
      - { value: posterior_sd(lam), below: 1 / sqrt(12) / 2, origin: chosen }
      - { value: posterior_sd(gD), below: 0.05 / sqrt(12) / 2, origin: chosen }
      - { value: posterior_sd(sH), below: 0.999 / sqrt(12) / 2, origin: chosen }
      - { value: converged(), least: 1 }
      - { value: cdf_error(), below: 10, origin: published, source: "Lima et al. 2021, whose model passes below 10 %" }
