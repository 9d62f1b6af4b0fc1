format: 1
name: thrombus
about: Platelets in flowing blood stick to an injury, make thrombin, set in fibrin and block the flow in turn
source: Xu, Chen, Kamocka, Rosen and Alber, J. R. Soc. Interface 5:705-722 (2008), doi:10.1098/rsif.2007.1202

units: { length: um, time: s, concentration: nM, pressure: Pa }

parameters:
  U: { value: 200 um/s, range: [50, 1200], about: Mean speed of the blood (published) }
  mu: { value: 0.004 Pa s, range: [0.001, 0.01], about: Viscosity (published) }
  TF: { value: 5 nM, range: [0.05, 10], about: Tissue factor with VIIa at the start of the cascade (published) }
  theta_1: { value: 0.4 nM, range: [0.1, 40], about: Thrombin that activates a platelet (published) }
  psi_2: { value: 1 nM, range: [0.1, 100], about: Fibrin that sets a cell (published) }
  kappa: { value: 1 /s, range: [0.1, 10], about: Fibrin made per thrombin (published) }
  D: { value: 64.7 um^2/s, range: [10, 200], about: Diffusivity of thrombin (Bodnar and Sequeira 2008) }
  T: { value: 10, range: [2, 20], about: Potts temperature (published) }
  lambda: { value: 2, range: [0.5, 8], about: How firmly a cell keeps its area (published) }
  a0: { value: 30, about: Sites in a platelet (published) }
  a0_blood: { value: 100, about: Sites in a blood cell (published) }
  J1: { value: 8, range: [2, 26], about: Contact energy of two activated platelets (published) }
  J2: { value: 8, range: [2, 26], about: Contact energy of two platelets in fibrin (published) }
  J_QQ: { value: 36, range: [20, 36], about: "Contact energy of two resting platelets (ours; the paper has 20)" }
  K1: { value: 25 /Pa, range: [0, 100], about: Force of the pressure on a wetted edge (published) }
  K2: { value: 0.9 s/um, range: [0.2, 2], about: "Drag on a platelet (ours, fitted to the flow's speed)" }
  K2_blood: { value: 1.85 s/um, range: [0.2, 4], about: "Drag on a blood cell (ours, fitted likewise)" }
  n_wall: { value: 0.012 /um^2, range: [0, 0.02], about: Platelets within 24 um of the injured wall (ours) }
  n_core: { value: 0.001 /um^2, range: [0, 0.005], about: Platelets elsewhere (ours) }
  n_blood: { value: 0.0004 /um^2, range: [0, 0.002], about: Blood cells (ours) }
  injury_start: { value: 140 um, about: Where the injury begins (ours) }
  injury_end: { value: 200 um, about: Where it ends (ours) }

definitions:
  px: 0.8 um
  tick: 0.012 s
  platelet_density: if(y < 24 um, n_wall, n_core)
  thrombin_release: (Theta(time_active + tick) - Theta(time_active)) / tick
  at_injury: edges(injury) > 0
  sticky: activated or in_fibrin or trapped
  attached: connected(sticky and at_injury, sticky)

domain: { size: [400, 200], grid: [100, 50] }
time: { step: tick, end: 30, record: 0.24 }

flow:
  equations: stokes
  steady: true
  viscosity: mu
  solve_interval: 10 * tick
  boundaries:
    xmin: { inlet: { mean: U } }
    xmax: outlet

fields:
  theta: { about: Thrombin, unit: nM, advection: flow, diffusion: D, method: explicit }
  psi: { about: Fibrin, unit: nM, reaction: kappa * theta, method: explicit }

time_courses:
  cascade:
    about: What each platelet runs once activated. Jones and Mann, J. Biol. Chem. 269:23367 (1994), in nM and s
    unit: nM
    species:
      {
        TF_VIIa: TF, IX: 90, X: 170, V: 20, VIII: 0.7, II: 1400,
        IXa: 0, Xa: 0, Va: 0, VIIIa: 0, IIa: 0, mIIa: 0, Z: 0, W: 0, IX_TF: 0, X_TF: 0, X_Z: 0, II_W: 0,
      }
    reactions:
      - { reaction: IX + TF_VIIa <-> IX_TF, forward: 0.1, reverse: 24 }
      - { reaction: IX_TF -> TF_VIIa + IXa, forward: 0.3 }
      - { reaction: X + TF_VIIa <-> X_TF, forward: 0.1, reverse: 44 }
      - { reaction: X_TF -> TF_VIIa + Xa, forward: 1.15 }
      - { reaction: VIIIa + IXa <-> Z, forward: 0.01, reverse: 0.005, about: Tenase }
      - { reaction: X + Z <-> X_Z, forward: 0.1, reverse: 0.001 }
      - { reaction: X_Z -> Z + Xa, forward: 8.2 }
      - { reaction: Va + Xa <-> W, forward: 0.1, reverse: 0.4, about: Prothrombinase }
      - { reaction: II + W <-> II_W, forward: 0.1, reverse: 70 }
      - { reaction: II_W -> W + mIIa, forward: 32 }
      - { reaction: mIIa -> IIa, by: W, forward: 0.01 }
      - { reaction: IX -> IXa, by: Xa + W, forward: 1e-4 }
      - { reaction: V -> Va, by: Xa + IIa + mIIa, forward: 0.02 }
      - { reaction: VIII -> VIIIa, by: Xa, forward: 0.01 }
      - { reaction: VIII -> VIIIa, by: IIa + mIIa, forward: 0.02 }
    readouts:
      Theta: { highest: IIa + 1.2 * mIIa }

potts:
  site: px
  step: tick / 20
  temperature: T
  energy: { size: lambda }
  walls:
    wall: { sides: [ymin, ymax] }
    injury: { sides: [ymin], region: x > injury_start and x < injury_end }
  contact:
    injury: { medium: 14, resting: 18, activated: 2, in_fibrin: 2, blood_cell: 32 }
    platelet: { medium: 18, wall: 18 }
    resting: { resting: J_QQ, activated: 20, in_fibrin: 20, blood_cell: 36 }
    activated: { activated: J1, in_fibrin: (J1 + J2) / 2, blood_cell: 20 }
    in_fibrin: { in_fibrin: J2, free: 20, trapped: 8 }
    blood_cell: { medium: 18, wall: 18, blood_cell: 36 }
    trapped: { trapped: 20 }

cells:
  platelet:
    body: potts
    volume: a0 * px^2
    in_flow: { as: carried, drag: K2 }
    variables:
      time_active: { unit: s, rate: 1 - resting }
    states:
      resting:
        colour: "#8fb8de"
        transitions:
          - { when: at_injury or theta >= theta_1, to: activated }
      activated:
        colour: "#f2b134"
        secretion: { theta: thrombin_release }
        transitions:
          - { when: attached and psi >= psi_2, to: in_fibrin }
      in_fibrin:
        colour: "#f4ecd6"
        in_flow: { as: solid, pressure: K1 }
        secretion: { theta: thrombin_release }
        transitions:
          - { when: not attached, to: activated }
  blood_cell:
    body: potts
    volume: a0_blood * px^2
    in_flow: { as: carried, drag: K2_blood }
    states:
      free:
        colour: "#e0474c"
        transitions:
          - { when: edges(in_fibrin and attached) >= 10 and psi >= psi_2, to: trapped }
      trapped:
        colour: "#8c1c2b"
        in_flow: { as: solid, pressure: K1 }
        transitions:
          - { when: not attached, to: free }

place:
  - { type: blood_cell, density: n_blood }
  - { type: platelet, density: platelet_density }

inflow:
  - { type: platelet, density: platelet_density, depth: 7 * px, margin: 3 * px, wait: 20 * tick }
  - { type: blood_cell, density: n_blood, depth: 7 * px, margin: 3 * px, wait: 20 * tick }

outflow: { within: 8 * px }

observables:
  clot_cells: count(attached)
  clot_height: { value: "max(0, largest(y + radius, attached))", unit: um }
  theta_max: { value: max(theta), unit: nM }
  resting_platelets: count(resting)
  activated_platelets: count(activated)
  fibrin_platelets: count(in_fibrin)
  free_blood_cells: count(free)
  trapped_blood_cells: count(trapped)

variants:
  cascade:
    about: The cascade of one platelet alone, against its age
    domain: null
    flow: null
    fields: null
    potts: null
    cells: null
    place: null
    inflow: null
    outflow: null
    definitions: { platelet_density: null, thrombin_release: null, at_injury: null, sticky: null, attached: null }
    observables:
      thrombin: { value: Theta(t), unit: nM }
      clot_cells: null
      clot_height: null
      theta_max: null
      resting_platelets: null
      activated_platelets: null
      fibrin_platelets: null
      free_blood_cells: null
      trapped_blood_cells: null
  block:
    about: Plasma alone, past a solid block in place of the clot
    parameters: { n_wall: 0, n_core: 0, n_blood: 0 }
    flow:
      porous: { where: x > 152 um and x < 192 um and y < 40 um, permeability: 0 }
  healed:
    about: Sound wall covers the injury
    potts:
      walls: { healed: { sides: [ymin] } }
      contact: { healed: { platelet: 18, blood_cell: 18 } }

checks:
  - name: Thrombin table
    quick: true
    variant: cascade
    record: tick
    origin: independent
    source: The Jones-Mann cascade by a separate stiff solver
    expect:
      - { value: thrombin, at: [2, 3, 5, 10, 15, 30], expected: [0.934, 6.843, 86.58, 765.8, 1366.3, 1481.1], tolerance: 0.5 % }
      - { name: time to 700 nM, value: "reaches(thrombin, 700)", expected: 9.58, tolerance: 0.5 % }
      - { name: end of the release, value: "when(thrombin == max(thrombin))", expected: 19.3, tolerance: 0.5 % }

  - name: Empty channel
    quick: true
    until: 0
    observe:
      drop: &pressure_drop at(flow.pressure, 0, 100) - at(flow.pressure, 400, 100)
      shear: at(flow.wall_shear, 200, 0) / mu
    origin: exact
    source: Plane Poiseuille flow
    expect:
      - { value: drop, expected: 12 * mu * U * 400 um / (200 um)^2, tolerance: 0.5 %, as: empty_drop }
      - { value: abs(shear), expected: 6 * U / 200 um, tolerance: 0.5 % }

  - name: Flow past a block
    quick: true
    variant: block
    until: 0
    observe: { drop: *pressure_drop, fastest: max(flow.x) }
    origin: independent
    source: A separate stream-function solver on the same grid
    expect:
      - { value: fastest, expected: 361, tolerance: 5 % }
      - { value: drop / empty_drop, expected: 1.29, tolerance: 5 % }

  - name: No injury
    variant: healed
    until: 2.4
    origin: exact
    source: Nothing else starts the cascade
    expect:
      - { value: max(activated_platelets), most: 0 }
      - { value: max(theta_max), most: 0 }

  - name: Growth of the clot
    replicates: 5
    record: 0.12
    observe:
      covered: sum(edges(injury), in_fibrin) * px / (injury_end - injury_start)
      slowest: min(flow.x)
      all_cells: count()
      keeping_up: sum(velocity.x, resting) / sum(flow.x, resting)
    origin: independent
    source: A separate implementation of this model, mean of 5 seeds
    expect:
      - { value: clot_cells, at: [12, 18, 24, 30], expected: [32, 53, 82, 108], tolerance: &spread [50 %, 35 %, 35 %, 35 %] }
      - { value: clot_height, at: [12, 18, 24, 30], expected: [17, 24, 38, 43], tolerance: *spread }
      - { value: theta_max, at: [12, 18, 24, 30], expected: [127, 279, 375, 414], tolerance: *spread }
      - { name: cells in the channel, value: mean(all_cells), least: 170, most: 320 }
      - { name: speed of resting platelets over the fluid's, value: mean(keeping_up), during: [0.12, 30], least: 0.85, most: 1.1 }
      - { name: platelets attach by 0.72 s, value: clot_cells, at: 0.72, least: 1, origin: published, source: &paper Xu et al. 2008 }
      - { name: first fibrin, value: when(fibrin_platelets > 0), least: 2.5, most: 6, origin: published, source: *paper }
      - { name: fibrin covers the injury, value: covered, at: 12, least: 0.9, origin: published, source: "Xu et al. 2008, who have it covered at 4.8 s" }
      - { name: the clot traps blood cells, value: trapped_blood_cells, least: 2, origin: published, source: *paper }
      - { name: backflow beside the clot, value: slowest, below: -0.01, origin: published, source: "Xu et al. 2008, who report strong vortices" }
      - { value: clot_cells, at: 20, as: size_at_20 }
      - { value: clot_cells, at: 24, as: size_at_24 }
      - { value: activated_platelets, at: 24, as: activated_at_24 }

  - name: Adhesion hardly matters
    replicates: 5
    set: { J1: 26, J2: 4 }
    until: 24
    expect:
      - { value: clot_cells, expected: size_at_24, tolerance: 40 %, origin: published, source: *paper }

  - name: A higher threshold activates fewer platelets
    replicates: 5
    set: { theta_1: 40 }
    until: 24
    expect:
      - { value: activated_platelets, most: activated_at_24 / 2, origin: published, source: *paper }

  - name: Slower blood makes a smaller clot
    replicates: 5
    set: { U: 100 }
    until: 20
    expect:
      - { value: clot_cells, below: size_at_20, origin: published, source: &begent "Xu et al. 2008, after Begent and Born 1970" }
      - name: clot_cells, against half the default's
        value: clot_cells
        below: size_at_20 / 2
        origin: independent
        source: A separate implementation of this model, one seed
        known_miss: Its one clot of 16 cells lies at the foot of our range, which is 15 to 60 over ten seeds

  - name: Faster blood makes a smaller clot
    replicates: 5
    set: { U: 800 }
    until: 20
    expect:
      - { value: clot_cells, below: size_at_20 / 2, origin: published, source: *begent }
