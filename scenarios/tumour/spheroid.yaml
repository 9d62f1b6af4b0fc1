format: 1
name: spheroid
about: |
  A tumour spheroid that outgrows its oxygen and dies from the centre.
  Cells follow PhysiCell's standard models: the advanced Ki67 cycle, apoptosis, necrosis, the volume model of fluid and
  solids, and its forces. The default is a slice one cell thick.
source: Ghaffarizadeh, Heiland, Friedman, Mumenthaler and Macklin, PLoS Comput Biol 14:e1005991 (2018); PhysiCell 1.14.2
units: { length: um, time: h, pressure: mmHg }

parameters:
  supply: { value: 38 mmHg, range: [10, 160], about: Oxygen in the medium }
  D: { value: 1e5 um^2/min, about: Diffusivity of oxygen }
  decay: { value: 0.1 /min, about: Loss of oxygen outside cells }
  uptake: { value: 10 /min, range: [0, 30], about: Oxygen uptake of a live cell }
  arrest: { value: 5 mmHg, range: [0, 20], about: Oxygen below which no cell enters the cycle }
  saturation: { value: 160 mmHg, about: Oxygen from which cells enter the cycle at the full rate }
  resting: { value: 3.62 h, range: [1, 12], about: Mean rest between cycles at saturation }
  apoptosis: { value: 5.31667e-5 /min, range: [0, 1e-3], about: Rate of apoptosis }
  necrosis: { value: 0.166667 /h, range: [0, 0.5], about: Highest rate of necrosis }
  onset: { value: 5 mmHg, range: [3, 20], about: Oxygen below which necrosis begins }
  anoxia: { value: 2.5 mmHg, about: Oxygen below which it has its highest rate }
  r0: { value: 400 um, range: [20, 500], about: Radius of the spheroid at the start }
  L: { value: 1400 um, about: Side of the domain }

definitions:
  # A grown cell is 2494 um^3, of which the nucleus is 540; a quarter of both is solid.
  fluid: volume - nucleus - cytoplasm
  nucleus_growth: 0.33 /h * (genomes * 135 um^3 - nucleus)
  cytoplasm_growth: 0.27 /h * (genomes * 488.5 um^3 - cytoplasm)
  nucleus_lysis: 0.013 /h * nucleus
  cytoplasm_lysis: 0.0032 /h * cytoplasm
  necrotic: swelling or lysed

domain:
  origin: [-L / 2, -L / 2]
  size: [L, L]
  grid: [L / 20 um, L / 20 um]
  thickness: 20

time: { step: 6 min, end: 4 day, record: 2 }

fields:
  oxygen:
    unit: mmHg
    initial: supply
    diffusion: D
    reaction: -decay * oxygen
    boundary: { all: { value: supply } }
    method: implicit

cells:
  tumour:
    volume: 2494
    uptake: { oxygen: uptake }
    growth: 3 /h * (0.75 * volume - fluid) + nucleus_growth + cytoplasm_growth
    variables:
      nucleus: { about: Solid volume, unit: um^3, initial: 135, rate: nucleus_growth, division: split }
      cytoplasm: { about: Solid volume, unit: um^3, initial: 488.5, rate: cytoplasm_growth, division: split }
      genomes: { about: The cell grows towards this many times its usual size, initial: 1, division: split }
      bursts_at: { unit: um^3 }
    transitions:
      - { rate: apoptosis, to: apoptotic }
      - { rate: "necrosis * clamp((onset - oxygen) / (onset - anoxia), 0, 1)", to: swelling }
    states:
      quiescent:
        colour: "#56b4e9"
        transitions:
          - { rate: "clamp((oxygen - arrest) / (saturation - arrest), 0, 1) / resting", to: premitotic }
      premitotic:
        colour: "#009e73"
        set: { genomes: 2 }
        transitions:
          - { after: 13 h, divide: true, to: postmitotic }
      postmitotic:
        colour: "#f0e442"
        transitions:
          - { after: 2.5 h, to: quiescent }
      apoptotic:
        colour: "#cc79a7"
        dead: true
        growth: -3 /h * fluid - 0.35 /h * nucleus - 1 /h * cytoplasm
        variables:
          nucleus: { rate: -0.35 /h * nucleus }
          cytoplasm: { rate: -1 /h * cytoplasm }
        transitions:
          - { after: 516 min, remove: true }
      swelling:
        colour: "#d55e00"
        dead: true
        set: { bursts_at: 2 * volume }
        growth: 0.67 /h * (volume - fluid) - nucleus_lysis - cytoplasm_lysis
        variables: &lysis
          nucleus: { rate: -nucleus_lysis }
          cytoplasm: { rate: -cytoplasm_lysis }
        transitions:
          - { when: volume >= bursts_at, to: lysed }
      lysed:
        colour: "#5c4033"
        dead: true
        growth: -0.05 /h * fluid - nucleus_lysis - cytoplasm_lysis
        variables: *lysis
        transitions:
          - { after: 60 day, remove: true }

mechanics: { step: 0.5 min }

place:
  - lattice: { spacing: 16, packing: hexagonal }
    region: { ball: { radius: r0 } }

observables:
  live: count(alive)
  necrotic: count(necrotic)
  cycling: { value: count(premitotic or postmitotic) / live, about: The Ki67 index }
  radius: { value: "largest(hypot(x, y, z))", about: Of the spheroid }
  core: { value: "max(largest(hypot(x, y, z), necrotic), 0)", about: Radius of the necrotic core }
  oxygen_min: min(oxygen)

variants:
  2d:
    about: A slice one cell thick; the same as the default.
  round:
    about: The slice in a round dish.
    domain: { shape: { disc: { radius: L / 2 } } }
  3d:
    about: A whole spheroid of 90,000 cells, a size at which its centre starves.
    parameters: { L: 1040, r0: 400, supply: 20 }
    domain:
      origin: [-L / 2, -L / 2, -L / 2]
      size: [L, L, L]
      grid: [L / 20 um, L / 20 um, L / 20 um]
      thickness: null
    time: { end: 1 day, record: 1 }
  potts:
    about: The slice with cells that have shapes, of about 55 sites each. Their biology is the same.
    mechanics: null
    potts:
      site: 2
      step: 1 min
      temperature: 10
      energy: { size: 8 }
      contact: { tumour: { tumour: 6, medium: 5 } }
    cells: { tumour: { body: potts } }
  treated:
    about: |
      A small slice that has grown for a day, under four days of a drug that kills only cells in S, G2 and M.
      The course and the kinetics are those of etoposide by infusion, and the kill is our choice.
      A drug crosses so small a slice in minutes, so all cells see the level in plasma.
    parameters:
      r0: 100
      L: 480
      infusion: { value: 50 /day, range: [0, 200], about: Rate of infusion in mg per m^2 of body surface }
      half_life: { value: 7 h, range: [4, 11], about: Of the drug in plasma }
      spread: { value: 12, range: [7, 17], about: Its volume of distribution in L per m^2 }
      kill: { value: 0.2 /h, range: [0, 0.5], about: Highest rate at which it kills cycling cells }
      half_effect: { value: 3, range: [0.5, 10], about: Level in mg/L at which it kills at half that rate }
    globals:
      drug: { about: In plasma and round the cells (mg/L), initial: 0 }
    cells:
      tumour:
        states:
          premitotic:
            transitions:
              - { after: 13 h, divide: true, to: postmitotic }
              - { rate: kill * drug / (half_effect + drug), to: apoptotic }
    # Transitions fall at their exact times, and oxygen is all but steady, so a long tick will do.
    time: { step: 1 h }
    mechanics: { step: null }
    observables: { necrotic: null, core: null, level: drug }
    stages:
      growth: { prepare: true, time: { end: 1 day } }
      treatment:
        globals: { drug: { rate: infusion / spread - log(2) / half_life * drug } }

studies:
  schedule:
    about: How to share out 200 mg/m^2 among eight half days, so that the fewest cells live at the end. The first guess is the constant rate.
    variant: treated
    optimize:
      controls:
        infusion: { pieces: 8 }
      minimize: live
      in_total: { course: infusion == 200 }
      runs: 1000
      fresh_seeds: 100

checks:
  - name: Growth with plenty of oxygen
    set: { supply: 160, uptake: 0, decay: 0, apoptosis: 0, r0: 100 }
    replicates: 4
    until: 72
    origin: exact
    expect:
      - name: cells per founder
        value: live / at(live, 0)
        at: [24, 48, 72]
        expected: [1.9521, 4.3438, 11.5578]
        tolerance: 3 %
        source: The renewal equation of a random rest of 3.62 h, then 13 h to division and 2.5 h after it

  - name: Death without oxygen
    quick: true
    set: { supply: 0, apoptosis: 0 }
    until: 6
    record: 1
    origin: exact
    expect:
      - { name: share alive, value: "live / at(live, 0)", expected: exp(-1), tolerance: 0.04, source: Necrosis at 1/6 per hour }

  - name: Oxygen in a resting slice
    quick: true
    variant: round
    set: { r0: 300, resting: 1e9, apoptosis: 0, necrosis: 0 }
    until: 12 min
    expect:
      - value: oxygen_min
        expected: 5.450
        tolerance: 3 %
        origin: exact
        source: Bessel functions for a uniform disc of uptake in a round dish

  - name: A necrotic core within a living rim
    origin: chosen
    source: The structure that the model is for
    observe: { core_share: "average(necrotic, hypot(x, y) < 80 um)", rim_share: "average(necrotic, hypot(x, y) > 350 um)" }
    expect:
      - { value: core_share, above: 0.9 }
      - { value: rim_share, below: 0.01 }
      - { value: "radius / at(radius, 0)", above: 1.1 }

  - name: Potts cells grow with plenty of oxygen
    variant: potts
    set: { supply: 160, uptake: 0, decay: 0, apoptosis: 0, r0: 100, L: 1000 }
    observe: { disc: sqrt(sum(radius^2)), half_cell: largest(radius) }
    replicates: 4
    until: 72
    record: 24
    origin: exact
    expect:
      - name: cells per founder
        value: live / at(live, 0)
        at: [24, 48, 72]
        expected: [1.9521, 4.3438, 11.5578]
        tolerance: 3 %
        source: The renewal equation, as for spheres
      - value: radius
        least: disc - half_cell
        source: Cells that reach their sizes need at least the disc that their cross-sections would fill

  - name: Potts cells in a resting slice
    variant: [round, potts]
    set: { r0: 300, resting: 1e9, apoptosis: 0, necrosis: 0 }
    until: 12 min
    expect:
      - value: oxygen_min
        expected: 5.450
        tolerance: 3 %
        origin: exact
        source: Bessel functions for a uniform disc of uptake in a round dish

  - name: Potts cells form a necrotic core within a living rim
    variant: potts
    origin: chosen
    source: The structure that the model is for
    observe: { core_share: "average(necrotic, hypot(x, y) < 80 um)", rim_share: "average(necrotic, hypot(x, y) > 350 um)" }
    expect:
      - { value: core_share, above: 0.9 }
      - { value: rim_share, below: 0.01 }

  - name: The level of a drug under constant infusion
    quick: true
    variant: treated
    set: { r0: 30 }
    until: 14
    record: 7
    expect:
      - value: level
        at: [7, 14]
        expected: [0.87660, 1.31490]
        tolerance: 0.1 %
        origin: exact
        source: The steady level is infusion / spread * half_life / log(2), and is half reached in each half-life

  - name: A schedule beats the constant dose
    study: schedule
    origin: chosen
    source: Pairs of runs on seeds that the search did not use
    expect:
      - { name: live cells at the constant rate, value: start_objective(), as: constant }
      - { name: live cells with the schedule, value: objective(), below: constant }
      - { name: lower end of the gain's 95 % interval, value: gain(low), above: 0 }
      - { name: change in the total dose, value: violation(course), below: 1e-9 }
