format: 1
name: clot-mechanics
about: A viscoelastic blood clot is pulled, held or cycled until damage makes it give way
source: Rausch, Sugerman, Kakaletsis and Dortdivanlioglu, Biomech. Model. Mechanobiol. 20 (2021) 1645
units: { length: mm, time: s, pressure: kPa }

parameters:
  # From the paper.
  kappa_d: { value: 0.28 kPa, range: [0.1, 0.6], about: Energy at which damage begins }
  eta_d: { value: 0.4672 /kPa, range: [0.1, 1], about: Rate of damage }
  c_d: { value: 500 mm^2/kPa, range: [1, 1000], about: Resistance to gradients of damage }
  beta_d: { value: 200 /kPa, about: Ties the smoothed damage to the local one }
  lame: { value: 50, about: "The Lame ratio, lambda / G, of each spring" }
  v: { value: 0.01 mm/s, about: Speed of the clamp }
  t_hold: { value: 300 s, about: Length of the hold in a relaxation test }
  # Chosen.
  mu_e: { value: 0.85 kPa, range: [0.3, 2], about: Modulus of the elastic spring }
  alpha_e: { value: 4, range: [2, 8], about: Its exponent }
  mu_1: { value: 0.35 kPa, range: [0.05, 1], about: Modulus of the fast branch }
  alpha_1: { value: 4, range: [2, 8], about: Its exponent }
  T_1: { value: 5 s, range: [1, 20], about: Its time; shear decays in twice this }
  mu_2: { value: 0.25 kPa, range: [0.05, 1], about: Modulus of the slow branch }
  alpha_2: { value: 4, range: [2, 8], about: Its exponent }
  T_2: { value: 100 s, range: [30, 300], about: Its time }
  L: { value: 10 mm, about: Length between the clamps }
  width: 40 mm
  thickness: 3 mm

definitions:
  rate: v / L
  tenth: 0.1 / rate                      # the time that a strain of 10 % takes

materials:
  clot:
    ogden: { mu: mu_e, alpha: alpha_e, bulk: (lame + 2/3) * mu_e * alpha_e / 2 }
    branches:
      - { mu: mu_1, alpha: alpha_1, bulk: (lame + 2/3) * mu_1 * alpha_1 / 2, time: T_1 }
      - { mu: mu_2, alpha: alpha_2, bulk: (lame + 2/3) * mu_2 * alpha_2 / 2, time: T_2 }
    damage: { threshold: kappa_d, rate: eta_d, gradient: c_d, penalty: beta_d }

schedules:
  pull: { ramps: [[0, 0], [10 * tenth, 1]] }

material_points:
  sample: { material: clot, test: planar, strain: pull }

time: { step: tenth / 100, end: 10 * tenth }

observables:
  strain: { value: sample.strain, about: The stretch less 1 }
  P1: { value: sample.nominal_stress, unit: kPa, about: Force per resting area }
  f: { value: 1 - sample.damage, about: The share of the stiffness that is left }
  l3: { value: sample.thickness_stretch, about: Stretch across the thickness }
  force: { value: P1 * width * thickness, unit: N }

variants:
  ramp:
    about: A steady pull to twice the length. This is the default

  cyclic:
    about: Pulls to 10, 20, ... 70 %, and goes back to the resting length after each
    schedules:
      pull:
        ramps:
          - [0, 0]
          - [1 * tenth, 0.1]
          - [2 * tenth, 0]
          - [4 * tenth, 0.2]
          - [6 * tenth, 0]
          - [9 * tenth, 0.3]
          - [12 * tenth, 0]
          - [16 * tenth, 0.4]
          - [20 * tenth, 0]
          - [25 * tenth, 0.5]
          - [30 * tenth, 0]
          - [36 * tenth, 0.6]
          - [42 * tenth, 0]
          - [49 * tenth, 0.7]
          - [56 * tenth, 0]
    time: { end: 56 * tenth }

  relaxation:
    about: Pulls to a strain and holds it
    parameters:
      held: { value: 0.4, range: [0.1, 0.4], about: The strain that is held }
    schedules:
      pull: { ramps: [[0, 0], [held / rate, held]] }
    time: { end: held / rate + t_hold }

  uniaxial:
    about: A slender sample, which narrows as it thins
    material_points: { sample: { test: uniaxial } }

  undamaged:
    materials: { clot: { damage: null } }

  local:
    about: Damage without its gradient. A material point is the same, but a specimen then depends on its mesh
    materials: { clot: { damage: { gradient: null, penalty: null } } }

  shear:
    about: The elastic spring alone, sheared from -0.5 to 0.5, with the far softer constants of clots tested in shear
    parameters:
      G: { value: 0.203 kPa, range: [0.05, 0.6], about: Shear modulus at small strain }
      alpha: { value: 17.7, range: [8, 28], about: Ogden's exponent }
      reach: { value: 0.5, about: The largest shear either way }
      face: { value: 100 mm^2, about: The sheared area }
    material_points:
      sample:
        material: { ogden: { mu: 2 * G / alpha, alpha: alpha, bulk: (lame + 2/3) * G } }
        test: shear
        strain: t / 1 s - reach
    time: { step: 0.01, end: 2 * reach * 1 s }
    observables:
      f: null
      l3: null
      force: null
      Fx: { value: P1 * face, unit: N, about: Shear force }

  specimen:
    about: The whole strip as a thin sheet, gripped along its two long edges
    parameters:
      n: { value: 6, about: Cells between the clamps }
      flaw: { value: 0, range: [0, 0.2], about: The share by which a spot in the middle is softer and weaker }
    definitions:
      sound: 1 - flaw * exp(-(x^2 + (y - L / 2)^2) / (L / 5)^2)
    domain:
      origin: [-0.525 * width, -0.1 * L]
      size: [1.05 * width, 2.2 * L]
      grid: [168, 88]
      thickness: thickness
    time: { step: tenth / 10 }
    materials:
      clot:
        ogden: { mu: sound * mu_e }
        damage: { threshold: sound * kappa_d }
    material_points: null
    solids:
      strip:
        material: clot
        plane: stress
        body: { x: [-width / 2, width / 2], y: [0, L], elements: ["2 * max(1, round(n * width / L / 2))", n] }
        boundaries:
          base: { side: ymin, displacement: [0, 0] }
          clamp: { side: ymax, displacement: [0, L * pull] }
    observables:
      strain: { value: "mean_on(strip.displacement_y, strip.clamp) / L" }
      P1: { value: reaction_y(strip.clamp) / (width * thickness) }
      f: { value: "1 - mean_in(strip.damage, strip)" }
      l3: null
      f_min: { value: "1 - max_in(strip.damage, strip)", about: Where damage is worst }

studies:
  ogden:
    about: Ogden's spring, fitted to a shear test. The data are synthetic unless you give --data FILE.
    variant: shear
    set: { reach: 0.6 }
    calibrate:
      method: least-squares
      columns: { t: { column: Strain, offset: 0.6 } }
      synthetic: { truth: { G: 0.14, alpha: 19 }, outputs: [Fx], every: 0.02, noise: 0.001 }
      fit: [G, alpha]
      starts: 1

  two-stage:
    about: |
      The paper's fit, on synthetic curves and from wrong values: the springs and dashpots from the cycles up to 30 %,
      then the rate of damage from the ramp. The later cycles and the relaxation tests are foretold.
    set: { mu_e: 1.3, alpha_e: 3, mu_1: 0.2, alpha_1: 5, T_1: 10, mu_2: 0.5, alpha_2: 3, T_2: 200, eta_d: 0.8 }
    calibrate:
      method: least-squares
      synthetic:
        truth: { mu_e: 0.85, alpha_e: 4, mu_1: 0.35, alpha_1: 4, T_1: 5, mu_2: 0.25, alpha_2: 4, T_2: 100, eta_d: 0.4672 }
        outputs: [P1]
        every: 5
        noise: 0.002
      starts: 1
      draws: 20
      steps:
        springs:
          variant: [cyclic, undamaged]
          until: 1200
          fit: [mu_e, alpha_e, mu_1, alpha_1, T_1, mu_2, alpha_2, T_2]
          derive: { G_e: mu_e * alpha_e / 2, G_1: mu_1 * alpha_1 / 2, G_2: mu_2 * alpha_2 / 2 }
        damage:
          fit: [eta_d]
          experiments:
            ramp: { variant: ramp }
            cycles: { variant: cyclic, synthetic: { every: 20 }, held_out: true }
            hold 10 %: { variant: relaxation, set: { held: 0.1 }, held_out: true }
            hold 20 %: { variant: relaxation, set: { held: 0.2 }, held_out: true }
            hold 30 %: { variant: relaxation, set: { held: 0.3 }, held_out: true }
            hold 40 %: { variant: relaxation, set: { held: 0.4 }, held_out: true }

checks:
  - name: Ramp
    quick: true
    observe: { W0: sample.energy / f }
    origin: independent
    source: A separate solver, in planar tension
    expect:
      - { value: P1, at: [100, 200, 300, 500, 700, 1000], expected: [0.7499, 1.3135, 1.8215, 2.3735, 2.5051, 1.9227], tolerance: 0.5 % }
      - { value: f, at: [100, 200, 300, 500, 700, 1000], expected: [1, 1, 1, 0.8225, 0.6030, 0.2934], tolerance: 0.5 % }
      - { value: l3, at: [100, 200, 300, 500, 700, 1000], expected: [0.9126, 0.8395, 0.7777, 0.6793, 0.6054, 0.5255], tolerance: 0.5 % }
      - { name: strain at the onset of damage, value: "at(strain, reaches(W0, kappa_d))", expected: 0.3071, tolerance: 0.5 %, as: onset }
      - { name: peak stress, value: max(P1), expected: 2.5145, tolerance: 0.5 % }
      - { name: strain at the peak, value: "at(strain, peak(P1))", expected: 0.659, tolerance: 0.5 %, as: failure }
      - { value: P1, at: 300, as: before_onset }
      - name: damage begins near 30 %
        value: onset
        above: 0.27
        below: 0.34
        origin: chosen
        source: The paper's figure, to which mu_e was tuned, so it is no evidence
      - { name: failure near 70 %, value: failure, above: 0.6, below: 0.75, origin: published, source: Rausch et al. (2021) }
      - { name: share of the peak that is left at 100 %, value: P1 / max(P1), expected: 0.76, tolerance: 0.005 }

  - name: Ramp without damage
    quick: true
    variant: undamaged
    until: 700
    expect:
      - { value: P1, expected: 4.109, tolerance: 0.5 %, origin: independent, source: A separate solver }
      - name: the curves coincide up to 30 %
        value: P1
        at: 300
        expected: before_onset
        tolerance: 1e-12
        origin: published
        source: Rausch et al. (2021)

  - name: Uniaxial ramp
    quick: true
    variant: uniaxial
    observe: { W0: sample.energy / f }
    origin: independent
    source: A separate solver
    expect:
      - { name: strain at the onset of damage, value: "at(strain, reaches(W0, kappa_d))", expected: 0.3318, tolerance: 0.5 % }
      - { name: peak stress, value: max(P1), expected: 2.528, tolerance: 0.5 % }
      - { name: strain at the peak, value: "at(strain, peak(P1))", expected: 0.693, tolerance: 0.5 % }

  - name: Relaxation at 10 %
    quick: true
    variant: relaxation
    set: { held: 0.1 }
    origin: independent
    source: A separate solver, after 30 s and 300 s of the hold
    expect:
      - { value: P1, at: [130, 400], expected: [0.7085, 0.6223], tolerance: 0.5 % }

  - name: Relaxation at 20 %
    quick: true
    variant: relaxation
    set: { held: 0.2 }
    origin: independent
    source: A separate solver, after 30 s and 300 s of the hold
    expect:
      - { value: P1, at: [230, 500], expected: [1.2668, 1.1479], tolerance: 0.5 % }

  - name: Relaxation at 30 %
    quick: true
    variant: relaxation
    set: { held: 0.3 }
    origin: independent
    source: A separate solver, after 30 s and 300 s of the hold
    expect:
      - { value: P1, at: [330, 600], expected: [1.7753, 1.6498], tolerance: 0.5 % }

  - name: Relaxation at 40 %
    quick: true
    variant: relaxation
    set: { held: 0.4 }
    origin: independent
    source: A separate solver, after 30 s and 300 s of the hold
    expect:
      - { value: P1, at: [430, 700], expected: [2.1109, 2.0007], tolerance: 0.5 % }
      - { value: f, expected: 0.9208, tolerance: 0.5 % }

  - name: Cycles
    quick: true
    variant: cyclic
    observe: { work: sample.work }
    origin: independent
    source: A separate solver. The set is the strain at which the stress vanishes on unloading
    expect:
      - { value: P1, at: [100, 900, 2500, 4900], expected: [0.7499, 1.7954, 2.3663, 2.5064], tolerance: 0.5 % }
      - { name: loop area at 10 %, value: "at(work, 200) - at(work, 0)", expected: 0.00856, tolerance: 2 % }
      - { name: loop area at 30 %, value: "at(work, 1200) - at(work, 600)", expected: 0.0478, tolerance: 2 % }
      - { name: loop area at 50 %, value: "at(work, 3000) - at(work, 2000)", expected: 0.1470, tolerance: 2 % }
      - { name: loop area at 70 %, value: "at(work, 5600) - at(work, 4200)", expected: 0.2480, tolerance: 2 % }
      - { name: set after 10 %, value: "at(strain, reaches(P1, 0))", during: [100, 200], expected: 0.0103, tolerance: 2 % }
      - { name: set after 30 %, value: "at(strain, reaches(P1, 0))", during: [900, 1200], expected: 0.0337, tolerance: 2 % }
      - { name: set after 50 %, value: "at(strain, reaches(P1, 0))", during: [2500, 3000], expected: 0.0498, tolerance: 2 % }
      - { name: set after 70 %, value: "at(strain, reaches(P1, 0))", during: [4900, 5600], expected: 0.0670, tolerance: 2 % }
      - { name: no damage in the first two cycles, value: f, at: 600, least: 1, origin: published, source: Rausch et al. (2021) }

  - name: Simple shear
    quick: true
    variant: shear
    observe: { l: strain / 2 + sqrt(1 + strain^2 / 4), exact: 2 * G / alpha * (l^alpha - l^(-alpha)) / (l + 1 / l) }
    expect:
      - { value: max(abs(P1 - exact)), below: 1e-10, origin: exact, source: Ogden's law at constant volume }

  - name: Specimen, 6 cells between the clamps
    variant: specimen
    until: 800
    origin: published
    source: Rausch et al. (2021)
    expect:
      - { name: peak force, value: max(force), as: coarse }
      - { name: failure near 70 %, value: "at(strain, peak(P1))", above: 0.6, below: 0.75 }

  - name: Specimen, 10 cells
    variant: specimen
    set: { n: 10 }
    until: 800
    origin: published
    source: Rausch et al. (2021), in which smoothed damage converges with the mesh
    expect:
      - { name: peak force, value: max(force), expected: coarse, tolerance: 2 %, as: middle }

  - name: Specimen, 16 cells
    variant: specimen
    set: { n: 16 }
    until: 800
    origin: published
    source: Rausch et al. (2021), in which smoothed damage converges with the mesh
    expect:
      - { name: peak force, value: max(force), expected: middle, tolerance: 2 % }

  - name: Specimen with a flaw and a narrow damaged zone, 6 cells
    variant: specimen
    set: { c_d: 0.5, flaw: 0.05 }
    until: 800
    origin: published
    source: Rausch et al. (2021), in which a smaller c_d narrows the damaged zone
    expect:
      - { name: peak force, value: max(force), as: narrow_peak }
      - { name: force at 80 %, value: force, as: narrow_late }
      - { name: damage is uneven, value: f - f_min, above: 0.01 }

  - name: Specimen with a flaw and a narrow damaged zone, 10 cells
    variant: specimen
    set: { c_d: 0.5, flaw: 0.05, n: 10 }
    until: 800
    origin: published
    source: Rausch et al. (2021), in which smoothed damage converges with the mesh
    expect:
      - { name: peak force, value: max(force), expected: narrow_peak, tolerance: 2 % }
      - { name: force at 80 %, value: force, expected: narrow_late, tolerance: 2 % }

  - name: Ogden fit to a synthetic shear test
    quick: true
    study: ogden
    origin: exact
    source: The values that made the data
    expect:
      - { value: posterior_mean(G), expected: truth(G), tolerance: 3 * posterior_sd(G) }
      - { value: posterior_sd(G) / truth(G), below: 0.03 }
      - { value: posterior_mean(alpha), expected: truth(alpha), tolerance: 3 * posterior_sd(alpha) }

  - name: Two-stage fit to synthetic curves
    study: two-stage
    origin: exact
    source: The values that made the data
    expect:
      - { value: "posterior_mean(mu_e, springs)", expected: "truth(mu_e, springs)", tolerance: "3 * posterior_sd(mu_e, springs)" }
      - { value: "posterior_mean(alpha_e, springs)", expected: "truth(alpha_e, springs)", tolerance: "3 * posterior_sd(alpha_e, springs)" }
      - { value: "posterior_mean(mu_1, springs)", expected: "truth(mu_1, springs)", tolerance: "3 * posterior_sd(mu_1, springs)" }
      - { value: "posterior_mean(alpha_1, springs)", expected: "truth(alpha_1, springs)", tolerance: "3 * posterior_sd(alpha_1, springs)" }
      - { value: "posterior_mean(T_1, springs)", expected: "truth(T_1, springs)", tolerance: "3 * posterior_sd(T_1, springs)" }
      - { value: "posterior_mean(mu_2, springs)", expected: "truth(mu_2, springs)", tolerance: "3 * posterior_sd(mu_2, springs)" }
      - { value: "posterior_mean(alpha_2, springs)", expected: "truth(alpha_2, springs)", tolerance: "3 * posterior_sd(alpha_2, springs)" }
      - { value: "posterior_mean(T_2, springs)", expected: "truth(T_2, springs)", tolerance: "3 * posterior_sd(T_2, springs)" }
      - { value: "posterior_mean(G_e, springs)", expected: "truth(G_e, springs)", tolerance: 2 % }
      - { value: posterior_mean(eta_d), expected: truth(eta_d), tolerance: 5 % }
      - name: CDF error of the cycles and holds, in per cent
        value: held_out_error()
        below: 13.6
        origin: published
        source: The lesser of the errors that Rausch et al. (2021) have on real clots
