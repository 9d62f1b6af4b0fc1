format: 1
name: atherothrombosis
about: Plaque grows for nine weeks under its own flow, a heartbeat tears its cap, and a clot forms on the tear. Our own composition, not validated against data
source: Joins the scenarios plaque-early (Calvez et al. 2010) and thrombus (Xu et al. 2008)

units: { length: cm, time: day }

# Those that the stages' scenarios have too take the place of theirs.
parameters:
  C_in: { value: 1e5, range: [3e4, 1.3e5], about: "LDL in the blood; 1e5 is the level of plaque-early" }
  shift: { value: 0 cm, range: [-0.5, 1], about: How far downstream the narrowing is moved from x = 1 to 2.5 cm }
  delta: { value: 0.3, range: [0.1, 0.35], about: Share of the radius that the narrowing takes }
  growth_time: { value: 63 day, range: [7, 70], about: How long the plaque grows }
  erosion: { value: 500 um, range: [300, 1000], about: The thickening at which the cap is down to 1/e of the intima (ours) }
  E_cap: { value: 1 MPa, range: [0.3, 3], about: Young's modulus of the fibrous cap (ours) }
  E_core: { value: 10 kPa, range: [1, 100], about: That of the lipid core (ours) }
  E_media: { value: 0.5 MPa, range: [0.1, 1], about: That of the media (ours) }
  h_media: { value: 500 um, about: Thickness of the media (ours) }
  strength: { value: 300 kPa, range: [150, 600], about: The stress that tears the cap (after Cheng et al. 1993) }
  p_diastolic: { value: 80 mmHg, range: [60, 110], about: Lowest blood pressure (ours) }
  p_systolic: { value: 120 mmHg, range: [100, 200], about: Highest blood pressure (ours) }
  period: { value: 0.8 s, about: Of the heartbeat (ours) }
  surge: { value: 0.5, range: [0, 1], about: The share by which the flow swings about its mean (ours) }
  shear_scale: { value: 0.0625, range: [0.02, 0.2], about: "Shear rate in the window over that in the artery: the sound artery's 96 /s becomes the 6 /s of thrombus (ours)" }
  tear: { value: 60 um, range: [20, 120], about: Length of the injury (as in thrombus) }
  inhibition: { value: 0, range: [0, 1], about: Share of the platelets that a drug keeps from activating (ours) }
  TF: { value: 5 nM, range: [0.05, 10], about: Tissue factor (as in thrombus) }
  clot_time: { value: 18 s, range: [5, 30], about: How long the clot grows }

stages:
  plaque:
    about: LDL enters where the shear is low, and foam cells thicken the wall
    scenario: plaque-early
    variant: continuum
    parameters: { n: 24, nx: 60, dt: 1 day }
    flow: { solve_change: 2 % }
    time: { end: growth_time }

  heartbeat:
    about: One pulse of pressure and flow loads the wall, whose cap is thinnest where the plaque is thickest
    units: { length: cm, time: s, pressure: kPa }
    definitions:
      R: after(plaque, at(wall.radius, x, 0))
      R_media: after(plaque, at(intima.outer_radius, x, 0))
      cap: after(plaque, h0) * exp(-(after(plaque, at(thickening, x, 0)) / erosion)^2)
      in_cap: y < R + cap
      pulse: sin(pi * t / period)^2
      stress_in_cap: at(artery.principal_stress, x, R + cap / 2)
      cap_load: artery.principal_stress * in_cap
    domain:
      geometry: axisymmetric
      size: ["after(plaque, L)", "after(plaque, R0 + h0) + 2 * h_media"]
      grid: [50, 32]
    time: { step: period / 20, end: period }
    flow:
      density: after(plaque, rho)
      viscosity: after(plaque, eta)
      lumen: y < R
      beat: { period: period }
      initial: steady
      courant: 0.8
      boundaries:
        xmin: { inlet: { rate: "after(plaque, -outflow(xmin))", waveform: 1 + surge * sin(2 * pi * t / period) } }
        xmax: outlet
    walls:
      wall: { show: [stress_in_cap] }
    averages:
      mean_shear: { of: abs(wall.shear), over: beat }
    solids:
      artery:
        material:
          linear: { young: "if(in_cap, E_cap, if(y < R_media, E_core, E_media))", poisson: 0.49 }
        body: { y: [R, R + cap, R_media, R_media + h_media], elements: [75, [1, 2, 1]] }
        boundaries:
          ends: { side: [xmin, xmax], displacement: [0, free] }
          lumen: { side: ymin, load: flow, pressure: p_diastolic + (p_systolic - p_diastolic) * pulse }
        show: [principal_stress, displacement]
        magnify: 0
    globals:
      site: { unit: cm, about: Where the cap tore }
    events:
      rupture:
        when: max_in(cap_load, artery) > strength
        set: { site: "peak_x_in(cap_load, artery)" }
    observables:
      cap_stress: { value: "max_in(cap_load, artery)", unit: kPa }
      cap_thinnest: { value: min(cap), unit: um }
      injury_site: { value: site, unit: cm }
      local_shear: { value: "at(mean_shear, site, 0)", unit: Pa }
    look: { field: stress_in_cap }
    stop_after: { no_rupture: rupture == 0 }

  clot:
    about: In a window on the wall round the tear, with y as the distance from the wall, platelets stick and set in fibrin
    scenario: thrombus
    definitions:
      tear_at: after(heartbeat, site)
      shear_rate: shear_scale * after(heartbeat, local_shear) / after(plaque, eta)
    parameters:
      # The wall shear rate in a channel is 6 U / H.
      U: shear_rate * 200 um / 6
      injury_start: tear_at - tear / 2
      injury_end: tear_at + tear / 2
    domain: { origin: [tear_at - 170 um, 0] }
    time: { end: clot_time }
    cells:
      platelet:
        variables:
          responsive: { initial: "uniform(0, 1) >= inhibition" }
        states:
          resting:
            transitions:
              - { when: responsive and (at_injury or theta >= theta_1), to: activated }
    observables:
      injury_site: { value: tear_at, unit: cm }

variants:
  low-ldl:
    about: LDL is 40 % lower all through the growth
    parameters: { C_in: 6e4 }
  inhibited:
    about: A drug keeps 60 % of the platelets from activating
    parameters: { inhibition: 0.6 }
  clot-only:
    about: Only the clot is recorded, so the runs of an ensemble share one plaque and one heartbeat
    stages: { plaque: { prepare: true }, heartbeat: { prepare: true } }

checks:
  - name: A sound, straight artery
    quick: true
    set: { delta: 0, growth_time: 0 }
    origin: exact
    source: Lame's incompressible tube of two layers, whose inner hoop stress here is 7.35 times the pressure
    expect:
      - { value: max(cap_stress), stage: heartbeat, expected: 7.35 * 16.0, tolerance: 3 % }
      - { outcome: no_rupture }

  - name: Low LDL
    variant: low-ldl
    origin: chosen
    source: &design What the composition is built to show
    expect:
      - { outcome: no_rupture }
      - { name: the clot's stage is never reached, value: max(stage), most: 2 }
      - { value: max(cap_stress), stage: heartbeat, below: 300 }
      - { value: thickening_max, stage: plaque, as: thickening_at_low_ldl }

  - name: The clot
    variant: clot-only
    replicates: 5
    set: { clot_time: 12 }
    origin: chosen
    source: *design
    expect:
      - { outcome: completed }
      - { name: the tear lies where the plaque is thickest, value: injury_site, expected: 3.53, tolerance: 0.15, as: usual_site, origin: independent, source: The finite elements of plaque-early }
      - { value: fibrin_platelets, across: min, least: 1 }
      - { value: clot_cells, as: usual_clot }

  - name: Inhibited platelets
    variant: [clot-only, inhibited]
    replicates: 5
    set: { clot_time: 12 }
    origin: chosen
    source: *design
    expect:
      - { outcome: completed }
      - { name: the clot is smaller by a quarter or more, value: clot_cells, below: 0.75 * usual_clot }

  - name: The narrowing moved downstream
    set: { shift: 0.5, clot_time: 0 }
    observe: { middle: mean(x) / 1 cm }
    origin: chosen
    source: *design
    expect:
      - { name: the injury moves with it, value: injury_site - usual_site, expected: 0.5, tolerance: 0.15 }
      - { name: and so does the window, value: middle - injury_site, stage: clot, expected: 0.003, tolerance: 1e-6 }
      - { name: the cap holds between beats, value: cap_stress, stage: heartbeat, at: 0, below: 300 }
      - { name: and tears at the peak, value: max(cap_stress), stage: heartbeat, above: 300 }
      - { value: thickening_max, stage: plaque, above: thickening_at_low_ldl }
