format: 1
name: artery-1d
about: Pulse waves in elastic arteries, and how much the viscosity law and the velocity profile change them
source: >-
  Krivovichev, Mathematics 9:2459 (2021), doi:10.3390/math9192459; vessels and inflows from Boileau et al.,
  Int. J. Numer. Meth. Biomed. Engng 31:e02732 (2015), doi:10.1002/cnm.2732

units: { length: cm, time: s, pressure: kPa }

# The common carotid artery of Boileau et al.
parameters:
  L: { value: 126 mm, range: [50, 400], about: Length }
  r_d: { value: 3 mm, range: [2, 15], about: Radius at the diastolic pressure }
  h: { value: 0.3 mm, range: [0.15, 2], about: Thickness of the wall }
  E: { value: 700 kPa, range: [200, 2000], about: Young's modulus of the wall }
  P_d: { value: 10.933 kPa, about: Diastolic pressure }
  P_ext: { value: 0 kPa, about: Pressure outside the wall }
  rho: { value: 1060 kg/m^3, about: Density of blood }
  mu: { value: 4 mPa s, range: [1, 10], about: Newtonian viscosity }
  d: { value: 2, range: [2, 9], about: "Bluntness of the velocity profile, 1 - (r / R)^d" }
  alpha: { value: 1, range: [1, 1.34], about: Factor of the momentum flux; the published waveforms have 1 }
  R1: { value: 2.4875e8 Pa s/m^3, range: [5e6, 1e9], about: Proximal resistance of the outlet }
  R2: { value: 1.8697e9 Pa s/m^3, range: [5e7, 6e9], about: Distal resistance of the outlet }
  C: { value: 1.7529e-10 m^3/Pa, range: [5e-11, 3e-8], about: Compliance of the outlet }
  T: { value: 1.1 s, range: [0.5, 1.5], about: Length of a beat }
  dz: { value: 4 mm, about: Longest cell }

definitions:
  g: network.shear_rate
  viscosity: mu
  profile: d
  # At high shear the law tends to mu_ref g^(n_ref - 1), with g in 1/s.
  mu_ref: mu
  n_ref: 1

tables:
  Q_in:
    about: The inflow, as harmonic, amplitude and phase (Boileau et al., data supplement, CC0)
    harmonics: true
    period: T
    units: [s, mL/s]
    rows: [
      [0, 6.5, 0], [1, 3.294, -0.023974], [2, 1.9262, -1.1801], [3, -1.4219, 0.92701], [4, -0.66627, -0.24118],
      [5, -0.33933, -0.27471], [6, -0.37914, -1.0557], [7, 0.22396, 1.22], [8, 0.1507, 1.0984],
      [9, 0.18735, 0.067483], [10, 0.038625, 0.22262], [11, 0.012643, -0.10093], [12, -0.0042453, -1.1044],
      [13, -0.012781, -1.3739], [14, 0.014805, 1.2797], [15, 0.012249, 0.80827], [16, 0.0076502, 0.40757],
      [17, 0.0030692, 0.195], [18, -0.0012271, -1.1371], [19, -0.0042581, -0.92102], [20, -0.0069785, -1.2364],
      [21, 0.0085652, 1.4539], [22, 0.0081881, 0.89599], [23, 0.0056549, 0.17623], [24, 0.0026358, -1.3003],
      [25, -0.0050868, -0.011056], [26, -0.0085829, -0.86463]
      ]

time: { step: 0.005, end: 12 * T }

# A_t + Q_z = 0
# Q_t + (alpha Q^2 / A)_z + (A / rho) P_z = -2 pi (d + 2) mu(g) u / rho,  with g = (d + 2) |u| / R
# P = P_ext + P_d + (4 E h / 3 r_d^2) (R - r_d)
network:
  density: rho
  viscosity: viscosity
  profile: profile
  momentum_factor: alpha
  modulus: E
  thickness: h
  rest_pressure: P_ext + P_d
  cell_length: dz
  period: Q_in.period
  inlet: { flow: Q_in(t) }
  outlet: { windkessel: { R1: R1, R2: R2, C: C } }
  vessels:
    artery: { length: L, radius: r_d }

# The vessel 1 is the first of the list.
observables:
  P_mid: { value: "at_vessel(network.pressure, 1)", unit: kPa, about: Pressure half way along }
  Q_mid: { value: "at_vessel(network.flow, 1)", unit: mL/s, about: Flow half way along }
  dr_mid: { value: "at_vessel(network.radius - network.rest_radius, 1)", unit: mm, about: Distension }
  dP:
    value: at_vessel(network.pressure, 1, start) - at_vessel(network.pressure, 1, end)
    unit: kPa
    about: Pressure drop from end to end

variants:
  carotid: {}

  aorta:
    parameters:
      { L: 241.37, r_d: 12, h: 1.2, E: 400, P_d: 9.4667, d: 9, R1: 1.1752e7, R2: 1.1167e8, C: 1.0163e-8, T: 0.955 }
    tables:
      Q_in:
        rows: [
          [0, 103.085, 0], [1, 188.795, 0.59605], [2, 140.2, -0.35859], [3, 76.685, -1.2509], [4, -24.9445, 1.3921],
          [5, 19.0535, -1.1068], [6, -20.8495, 1.3985], [7, -10.377, 0.72921], [8, 6.6835, -1.5394],
          [9, -10.9915, 0.95617], [10, -6.536, -0.022417], [11, 1.8514, -1.4146], [12, -6.9865, 0.77416],
          [13, -6.2115, -0.46511], [14, 2.0049, 0.95145], [15, -2.9852, 0.86369], [16, -3.67195, -0.64769],
          [17, 1.8503, 0.74663], [18, -1.60345, 0.85926], [19, -2.40855, -1.0306], [20, 2.02015, 0.28009],
          [21, -1.62045, 1.202], [22, -1.62585, -0.93316], [23, 1.4556, 0.21405], [24, -1.1354, 1.1869],
          [25, -1.0783, -1.1574], [26, 1.27555, -0.12915], [27, -1.2224, 1.1185], [28, -0.9516, -0.99244],
          [29, 0.9738, -0.059885], [30, -0.97385, 1.1655], [31, -0.72725, -0.85829], [32, 0.69895, 0.042912],
          [33, -0.71525, 1.2439], [34, -0.53875, -0.79464], [35, 0.5184, -0.0043058], [36, -0.6081, 1.211],
          [37, -0.478535, -0.66203], [38, 0.388665, 0.25642], [39, -0.462035, 1.3954], [40, -0.397925, -0.49973]
          ]
    time: { end: 25 * T }

  bifurcation:
    parameters:
      L: 86
      r_d: 8.6
      h: 1.032
      E: 500
      P_d: 9.4667
      d: 9
      R1: 6.8123e7
      R2: 3.1013e9
      C: 3.6664e-10
      L_iliac: { value: 85 mm, range: [40, 200], about: Length of each iliac artery }
      r_iliac: { value: 6 mm, range: [3, 9], about: Its radius at the diastolic pressure }
      h_iliac: { value: 0.72 mm, range: [0.3, 1.5], about: Thickness of its wall }
      E_iliac: { value: 700 kPa, range: [200, 2000], about: Young's modulus of its wall }
    tables:
      Q_in:
        about: The harmonics of the inflow of Boileau et al., found from the samples that come with openBF
        rows: [
          [0, 7.9853, 0], [1, 26.617, 0.29498], [2, 23.616, -1.1403], [3, 19.016, -2.7372], [4, 8.5899, 1.9524],
          [5, 2.436, 1.6498], [6, 1.4905, 1.0536], [7, 1.3581, -0.47666], [8, 0.63031, -2.2039], [9, 0.45335, 2.3469],
          [10, 0.45184, 1.7321], [11, 0.56583, 1.7787], [12, 0.49522, 0.52495], [13, 0.13049, -0.97261],
          [14, 0.041072, 2.9847], [15, 0.24182, 1.7364], [16, 0.066217, 1.7631], [17, 0.15511, 1.8489],
          [18, 0.22149, 0.68178], [19, 0.067621, -0.98825], [20, 0.10973, 1.4327],
          [21, 0.025559, 1.9044], [22, 0.035079, -2.9088]
          ]
    time: { end: 30 * T }
    network:
      vessels:
        artery: { to: fork }
        left_iliac: &iliac { from: fork, length: L_iliac, radius: r_iliac, thickness: h_iliac, modulus: E_iliac }
        right_iliac: *iliac
    observables:
      P_iliac: { value: "at_vessel(network.pressure, left_iliac)", unit: kPa }
      Q_iliac: { value: "at_vessel(network.flow, left_iliac)", unit: mL/s }

  # Your own arteries: --variant network --file vessels=PATH --file inflow=PATH.
  # The walls are those of the 77-segment network of Boileau et al.
  network:
    parameters: { E: 225, P_d: 10, dz: 10, L: null, r_d: null, h: null, R1: null, R2: null, C: null, T: null }
    files:
      vessels:
        about: A made-up tree that shows the columns
        text: |
          name,from,to,length (cm),radius (mm),distal radius (mm),R1 (kPa s/mL),R2 (kPa s/mL),C (mL/kPa)
          arch,heart,neck,8,15,12,,,
          carotid,neck,head,20,5,4,0.12,0.6,1.2
          isthmus,neck,shoulder,3,12,11,,,
          subclavian,shoulder,arm,35,5,3,0.22,1.0,0.7
          thoracic,shoulder,diaphragm,20,11,8,,,
          coeliac,diaphragm,gut,8,5,5,0.08,0.3,2.2
          abdominal,diaphragm,pelvis,15,8,6,,,
          left_iliac,pelvis,left_leg,30,4.5,3,0.22,1.0,0.7
          right_iliac,pelvis,right_leg,30,4.5,3,0.22,1.0,0.7
      inflow:
        about: A made-up beat. The last row is the start of the next
        text: |
          t (s),Q (mL/s)
          0,0
          0.05,350
          0.1,480
          0.2,370
          0.32,0
          0.35,-60
          0.38,0
          0.9,0
    tables:
      Q_in: { about: The inflow, file: inflow, period: span, rows: null, harmonics: null }
    time: { end: 15 * Q_in.period }
    definitions:
      r_wall: network.rest_radius
    network:
      file: vessels
      thickness: r_wall * (0.2802 * exp(-505.3 /m * r_wall) + 0.1324 * exp(-11.14 /m * r_wall))
      vessels: null
      outlet: null
    observables:
      Q_out: { value: network.outflow, unit: mL/s, about: Flow through all outlets }
      volume: { value: network.volume, unit: mL }

  # After any of the above: goes on until a beat repeats the last.
  periodic:
    time: { end: 200 * Q_in.period }
    stop: { periodic: network.cycle_change < 1e-5 }

  # Krivovichev's problem, in which z, t, A and Q are scaled by L, L / U_C, A_d and A_d U_C. The scaled values stand
  # here as cm, s and mL/s. A Newtonian twin runs beside the vessel, and NNF is how far the two flows part.
  rheology:
    parameters:
      L: { value: 12.6 cm, range: [5, 30], about: "Length scale: carotid; aorta 24.137, iliac 8.5", anew: true }
      r_d: { value: 0.3 cm, range: [0.2, 1.5], about: "Radius: carotid; aorta 1.2, iliac 0.6", anew: true }
      U_C: { value: 674 cm/s, range: [400, 900], about: "Speed scale: carotid; aorta 517, iliac 740" }
      chi: { value: 0.9783, range: [0.5, 1.5], about: "Elasticity: carotid; aorta 0.9501, iliac 0.9739" }
      rho: { value: 1.05 g/cm^3, about: Density of blood, anew: true }
      mu: { value: 0.035 P, range: [0.01, 0.1], about: Newtonian viscosity, anew: true }
      mu_twin: { value: 0.035 P, about: Viscosity of the twin }
      cells: { value: 128, about: Cells in a wavelength }
      h: null
      E: null
      P_d: null
      P_ext: null
      alpha: null
      R1: null
      R2: null
      C: null
      T: null
      dz: null
    definitions:
      K: 2 * (L / U_C) / (rho * r_d^2)
      g_scale: U_C / r_d
      eps: K * mu_ref * (g_scale * 1 s)^(n_ref - 1)
      eps_twin: K * mu_twin
      g: g_scale * network.shear_rate * 1 s / sqrt(pi)
      ripple: eps * cos(z) + eps^2 * cos(2 * z)
      ripple_twin: eps_twin * cos(z) + eps_twin^2 * cos(2 * z)
      Q_twin: at_vessel(network.flow, twin, z)
    tables: null
    time: { step: 2 * pi / 500, end: 2 * pi }
    # A_t + Q_z = 0,  Q_t + (alpha Q^2 / A + (2/3) chi A^(3/2))_z = -(d + 2) K mu(g) Q / A
    network:
      density: 1
      viscosity: K * viscosity / (2 * pi) * 1 kPa s
      modulus: 1.5 * chi / sqrt(pi)
      thickness: 1
      cell_length: 2 * pi / cells
      momentum_factor: null
      rest_pressure: null
      period: null
      inlet: null
      outlet: null
      vessels:
        artery:
          periodic: true
          length: 2 * pi
          radius: 1 / sqrt(pi)
          initial_pressure: 2 * chi * (sqrt(pi + ripple) - 1) * 1 kPa
          initial_flow: (1 + ripple) * 1 mL/s
        twin:
          periodic: true
          length: 2 * pi
          radius: 1 / sqrt(pi)
          profile: 2
          viscosity: eps_twin / (2 * pi) * 1 kPa s
          initial_pressure: 2 * chi * (sqrt(pi + ripple_twin) - 1) * 1 kPa
          initial_flow: (1 + ripple_twin) * 1 mL/s
    globals:
      departure: { rate: "vessel_integral((network.flow - Q_twin)^2, artery, 0, 15)" }
      baseline: { rate: "vessel_integral(network.flow^2, twin, 0, 15)" }
    observables:
      P_mid:
        value: rho * U_C^2 * at_vessel(network.pressure, artery, 7.5) / 1 kPa
        about: Pressure above diastolic at z = 7.5, with its scale put back
      Q_mid: { value: "at_vessel(network.flow, artery, 7.5) / 1 mL/s", unit: 1, about: Scaled flow at z = 7.5 }
      NNF:
        value: if(t > 0, 100 * sqrt(departure / baseline), 0)
        about: Departure from the twin in per cent, over z from 0 to 15 and the time so far
      dr_mid: null
      dP: null

  # The viscosity laws, each to go after any variant above. The paper prints only the groups eps and zeta, and these
  # constants are ours, chosen to give them.
  power-a:
    parameters: { k: { value: 0.09267, about: "Consistency, in P s^(n - 1)" }, n: 0.828 }
    definitions: &power
      viscosity: power_law(g * 1 s, k * 1 P, n, 1e-9)
      profile: (n + 1) / n
      mu_ref: k * 1 P
      n_ref: n
  power-b:
    parameters: { k: { value: 0.035, about: "Consistency, in P s^(n - 1)" }, n: 0.9 }
    definitions: *power
  carreau:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 3.313 s, n: 0.3568 }
    definitions: { viscosity: "carreau(g, mu_0, mu_inf, lam, n)", mu_ref: mu_inf }
  carreau-yasuda:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 1.902 s, a: 1.25, n: 0.22 }
    definitions: { viscosity: "carreau_yasuda(g, mu_0, mu_inf, lam, n, a)", mu_ref: mu_inf }
  cross-a:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 1.007 s, m: 1.028 }
    definitions: &cross { viscosity: "cross(g, mu_0, mu_inf, lam, m)", mu_ref: mu_inf }
  cross-b:
    parameters: { mu_0: 0.364 P, mu_inf: 0.0345 P, lam: 0.38 s, m: 1.45 }
    definitions: *cross
  simplified-cross:
    parameters: { mu_0: 1.3 P, mu_inf: 0.05 P, lam: 8 s }
    definitions: { viscosity: "simplified_cross(g, mu_0, mu_inf, lam)", mu_ref: mu_inf }
  modified-cross:
    parameters: { mu_0: 0.56 P, mu_inf: 0.0345 P, lam: 3.736 s, m: 2.406, a: 0.254 }
    definitions: { viscosity: "modified_cross(g, mu_0, mu_inf, lam, m, a)", mu_ref: mu_inf }
  yeleswarapu:
    parameters: { mu_0: 0.736 P, mu_inf: 0.05 P, lam: 14.81 s }
    definitions: { viscosity: "yeleswarapu(g, mu_0, mu_inf, lam)", mu_ref: mu_inf }
  modified-yeleswarapu:
    parameters: { H: { value: 0.4, range: [0.4, 0.5], about: Haematocrit } }
    definitions:
      share: (H - 0.4) / 0.1
      mu_inf: 0.0445 P + share * (0.0579 P - 0.0445 P)
      lam: 8.590 s + share * (8.975 s - 8.590 s)
      mu_0: mu_inf * (1 + 9.3876 + share * (13.3797 - 9.3876))
      viscosity: yeleswarapu(g, mu_0, mu_inf, lam)
      mu_ref: mu_inf
  quemada:
    parameters:
      H: { value: 0.4, range: [0.3, 0.5], about: "Haematocrit. Above 0.462, blood at rest is solid" }
      mu_p: 0.012 P
      g_c: 1.88 /s
      k_0: 4.33
      k_inf: 2.07
    definitions: { viscosity: "quemada(g, mu_p, H, k_0, k_inf, g_c)", mu_ref: mu_p }

checks:
  - name: Carotid
    quick: true
    variant: carotid
    origin: independent
    source: &solver A separate solver of the same equations, in its periodic state
    expect:
      - { value: min(P_mid), expected: 10.937, tolerance: 0.3 %, during: &beat [11 * T, 12 * T] }
      - { value: mean(P_mid), expected: 13.814, tolerance: 0.3 %, during: *beat }
      - { value: max(P_mid), expected: 16.567, tolerance: 0.3 %, during: *beat }
      - { value: min(Q_mid), expected: 3.988, tolerance: 0.0609, during: *beat }
      - { value: mean(Q_mid), expected: 6.5, tolerance: 0.0609, during: *beat }
      - { value: max(Q_mid), expected: 12.19, tolerance: 0.0609, during: *beat }
      - name: published min(P_mid)
        value: min(P_mid)
        expected: 10.938
        tolerance: 0.3 %
        during: *beat
        <<: &boileau { origin: published, source: "Boileau et al. 2015, data supplement" }
      - { name: published max(P_mid), value: max(P_mid), expected: 16.565, tolerance: 0.3 %, during: *beat, <<: *boileau }
      - { name: published min(Q_mid), value: min(Q_mid), expected: 3.987, tolerance: 0.0609, during: *beat, <<: *boileau }
      - { name: published max(Q_mid), value: max(Q_mid), expected: 12.189, tolerance: 0.0609, during: *beat, <<: *boileau }
      - { value: 1000 * mean(dP), expected: 87.7, tolerance: 2 %, during: *beat }

  - name: Carotid with the Carreau law
    variant: [carotid, carreau]
    origin: independent
    source: *solver
    expect: [{ value: 1000 * mean(dP), expected: 89.9, tolerance: 2 %, during: *beat }]

  - name: Aorta
    variant: aorta
    record: 0.001
    origin: independent
    source: *solver
    expect:
      - { value: min(P_mid), expected: 9.622, tolerance: 0.3 %, during: &beat [24 * T, 25 * T] }
      - { value: mean(P_mid), expected: 12.719, tolerance: 0.3 %, during: *beat }
      - { value: max(P_mid), expected: 16.356, tolerance: 0.3 %, during: *beat }
      - { value: min(Q_mid), expected: -53.6, tolerance: 2.31, during: *beat }
      - { value: mean(Q_mid), expected: 103.085, tolerance: 2.31, during: *beat }
      - { value: max(Q_mid), expected: 462.9, tolerance: 2.31, during: *beat }
      - { name: published min(P_mid), value: min(P_mid), expected: 9.597, tolerance: 0.3 %, during: *beat, <<: *boileau }
      - { name: published max(P_mid), value: max(P_mid), expected: 16.312, tolerance: 0.3 %, during: *beat, <<: *boileau }
      - { name: published min(Q_mid), value: min(Q_mid), expected: -53.21, tolerance: 2.31, during: *beat, <<: *boileau }
      - { name: published max(Q_mid), value: max(Q_mid), expected: 461.98, tolerance: 2.31, during: *beat, <<: *boileau }

  - name: Bifurcation
    variant: bifurcation
    origin: independent
    source: *solver
    expect:
      - { value: min(P_mid), expected: 9.36, tolerance: 0.3 %, during: &beat [29 * T, 30 * T] }
      - { value: mean(P_mid), expected: 12.659, tolerance: 0.3 %, during: *beat }
      - { value: max(P_mid), expected: 16.906, tolerance: 0.3 %, during: *beat }
      - { value: min(Q_mid), expected: -18.8, tolerance: 0.377, during: *beat }
      - { value: mean(Q_mid), expected: 7.985, tolerance: 0.377, during: *beat }
      - { value: max(Q_mid), expected: 75.42, tolerance: 0.377, during: *beat }
      - { value: min(P_iliac), expected: 9.274, tolerance: 0.3 %, during: *beat }
      - { value: mean(P_iliac), expected: 12.656, tolerance: 0.3 %, during: *beat }
      - { value: max(P_iliac), expected: 17.043, tolerance: 0.3 %, during: *beat }
      - { value: min(Q_iliac), expected: -4.68, tolerance: 0.135, during: *beat }
      - { value: mean(Q_iliac), expected: 3.993, tolerance: 0.135, during: *beat }
      - { value: max(Q_iliac), expected: 27.07, tolerance: 0.135, during: *beat }

  - name: A tree from a file
    variant: [network, periodic]
    origin: exact
    source: In a periodic state, what enters in a beat leaves in it
    expect:
      - { outcome: periodic }
      - { value: "volume / at(volume, t - 0.9)", expected: 1, tolerance: 1e-5 }

  - name: Newtonian, d = 2
    variant: rheology
    observe: { Q_0: "at_vessel(network.flow, artery, 0)" }
    expect:
      - value: Q_0
        expected: 0.88995
        tolerance: 2e-4
        <<: &collocation { origin: independent, source: A separate solver by Fourier collocation }
      - { value: Q_mid, expected: 0.87696, tolerance: 2e-4, <<: *collocation }
      - { value: NNF, expected: 0, tolerance: 0.02, <<: *collocation }
      - value: eps
        expected: 0.0137
        tolerance: 2 %
        <<: &paper { origin: chosen, source: "Krivovichev 2021; the law's constants were chosen to give it" }
  - name: Newtonian, d = 4
    variant: rheology
    set: { d: 4 }
    expect: [{ value: NNF, expected: 3.045, tolerance: 2 %, <<: *collocation }]
  - name: Newtonian, d = 6
    variant: rheology
    set: { d: 6 }
    expect: [{ value: NNF, expected: 5.963, tolerance: 2 %, <<: *collocation }]

  - name: Carreau, d = 2
    quick: true
    variant: [rheology, carreau]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 0.295, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: (lam * g_scale)^2, expected: 5.541e7, tolerance: 0.1 %, <<: *paper }
      - { value: eps, expected: 0.0135, tolerance: 2 %, <<: *paper }
  - name: Carreau, d = 4
    variant: [rheology, carreau]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 3.347, tolerance: 2 %, <<: *collocation }]
  - name: Carreau, d = 6
    variant: [rheology, carreau]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 6.263, tolerance: 2 %, <<: *collocation }]

  - name: Carreau-Yasuda, d = 2
    variant: [rheology, carreau-yasuda]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 0.096, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: (lam * g_scale)^a, expected: 34552, tolerance: 0.1 %, <<: *paper }
  - name: Carreau-Yasuda, d = 4
    variant: [rheology, carreau-yasuda]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 3.113, tolerance: 2 %, <<: *collocation }]
  - name: Carreau-Yasuda, d = 6
    variant: [rheology, carreau-yasuda]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 6.003, tolerance: 2 %, <<: *collocation }]

  - name: Cross A, d = 2
    variant: [rheology, cross-a]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 0.044, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: (lam * g_scale)^m, expected: 2808.8, tolerance: 0.1 %, <<: *paper }
  - name: Cross A, d = 4
    variant: [rheology, cross-a]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 2.964, tolerance: 2 %, <<: *collocation }]
  - name: Cross A, d = 6
    variant: [rheology, cross-a]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 5.846, tolerance: 2 %, <<: *collocation }]

  - name: Cross B, d = 2
    variant: [rheology, cross-b]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 0.085, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: (lam * g_scale)^m, expected: 17801, tolerance: 0.1 %, <<: *paper }
  - name: Cross B, d = 4
    variant: [rheology, cross-b]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 2.922, tolerance: 2 %, <<: *collocation }]
  - name: Cross B, d = 6
    variant: [rheology, cross-b]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 5.804, tolerance: 2 %, <<: *collocation }]

  - name: Modified Cross, d = 2
    variant: [rheology, modified-cross]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 0.38, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: (lam * g_scale)^m, expected: 2.761e9, tolerance: 0.1 %, <<: *paper }
  - name: Modified Cross, d = 4
    variant: [rheology, modified-cross]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 3.449, tolerance: 2 %, <<: *collocation }]
  - name: Modified Cross, d = 6
    variant: [rheology, modified-cross]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 6.378, tolerance: 2 %, <<: *collocation }]

  - name: Simplified Cross, d = 2
    variant: [rheology, simplified-cross]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 2.694, tolerance: 2 %, <<: *collocation }
      - { name: zeta, value: lam * g_scale, expected: 17974, tolerance: 0.1 %, <<: *paper }
  - name: Simplified Cross, d = 4
    variant: [rheology, simplified-cross]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 6.814, tolerance: 2 %, <<: *collocation }]
  - name: Simplified Cross, d = 6
    variant: [rheology, simplified-cross]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 10.728, tolerance: 2 %, <<: *collocation }]

  - name: Yeleswarapu, d = 2
    variant: [rheology, yeleswarapu]
    set: { d: 2 }
    expect:
      - { value: NNF, expected: 2.733, tolerance: 2 %, <<: *collocation }
      - { name: zeta, value: lam * g_scale, expected: 33275, tolerance: 0.1 %, <<: *paper }
      - { value: eps, expected: 0.01968, tolerance: 2 %, <<: *paper }
  - name: Yeleswarapu, d = 4
    variant: [rheology, yeleswarapu]
    set: { d: 4 }
    expect: [{ value: NNF, expected: 6.854, tolerance: 2 %, <<: *collocation }]
  - name: Yeleswarapu, d = 6
    variant: [rheology, yeleswarapu]
    set: { d: 6 }
    expect: [{ value: NNF, expected: 10.769, tolerance: 2 %, <<: *collocation }]

  - name: Modified Yeleswarapu, H = 0.4, d = 2
    variant: [rheology, modified-yeleswarapu]
    set: { d: 2, H: 0.4 }
    expect: [{ value: NNF, expected: 1.763, tolerance: 2 %, <<: *collocation }]
  - name: Modified Yeleswarapu, H = 0.4, d = 4
    variant: [rheology, modified-yeleswarapu]
    set: { d: 4, H: 0.4 }
    expect: [{ value: NNF, expected: 5.499, tolerance: 2 %, <<: *collocation }]
  - name: Modified Yeleswarapu, H = 0.4, d = 6
    variant: [rheology, modified-yeleswarapu]
    set: { d: 6, H: 0.4 }
    expect: [{ value: NNF, expected: 9.065, tolerance: 2 %, <<: *collocation }]

  - name: Modified Yeleswarapu, H = 0.5, d = 2
    variant: [rheology, modified-yeleswarapu]
    set: { d: 2, H: 0.5 }
    expect: [{ value: NNF, expected: 4.148, tolerance: 2 %, <<: *collocation }]
  - name: Modified Yeleswarapu, H = 0.5, d = 4
    variant: [rheology, modified-yeleswarapu]
    set: { d: 4, H: 0.5 }
    expect: [{ value: NNF, expected: 8.802, tolerance: 2 %, <<: *collocation }]
  - name: Modified Yeleswarapu, H = 0.5, d = 6
    variant: [rheology, modified-yeleswarapu]
    set: { d: 6, H: 0.5 }
    expect: [{ value: NNF, expected: 13.188, tolerance: 2 %, <<: *collocation }]

  - name: Quemada, H = 0.4, d = 2
    variant: [rheology, quemada]
    set: { d: 2, H: 0.4 }
    expect:
      - { value: NNF, expected: 0.907, tolerance: 0.02, <<: *collocation }
      - { name: zeta, value: sqrt(g_scale / g_c), expected: 34.57, tolerance: 0.1 %, <<: *paper }
      - { value: eps, expected: 0.0047, tolerance: 2 %, <<: *paper }
  - name: Quemada, H = 0.4, d = 4
    variant: [rheology, quemada]
    set: { d: 4, H: 0.4 }
    expect: [{ value: NNF, expected: 3.521, tolerance: 2 %, <<: *collocation }]
  - name: Quemada, H = 0.4, d = 6
    variant: [rheology, quemada]
    set: { d: 6, H: 0.4 }
    expect: [{ value: NNF, expected: 6.439, tolerance: 2 %, <<: *collocation }]

  - name: Quemada, H = 0.5, d = 2
    variant: [rheology, quemada]
    set: { d: 2, H: 0.5 }
    expect: [{ value: NNF, expected: 3.712, tolerance: 2 %, <<: *collocation }]
  - name: Quemada, H = 0.5, d = 4
    variant: [rheology, quemada]
    set: { d: 4, H: 0.5 }
    expect: [{ value: NNF, expected: 8.053, tolerance: 2 %, <<: *collocation }]
  - name: Quemada, H = 0.5, d = 6
    variant: [rheology, quemada]
    set: { d: 6, H: 0.5 }
    expect: [{ value: NNF, expected: 12.15, tolerance: 2 %, <<: *collocation }]

  - name: Power law A
    variant: [rheology, power-a]
    expect:
      - { value: NNF, expected: 1.441, tolerance: 2 %, <<: *collocation }
      - { value: eps, expected: 0.0096, tolerance: 2 %, <<: *paper }
      - name: published NNF
        value: NNF
        expected: 2.5826
        <<: &printed
          tolerance: 2 %
          origin: published
          source: Krivovichev 2021
          known_miss: >-
            The paper's NNF does not follow from the parameters that it gives. A separate solver of the same
            equations agrees with the value here.
  - name: Power law B
    variant: [rheology, power-b]
    expect:
      - { value: NNF, expected: 3.316, tolerance: 2 %, <<: *collocation }
      - { value: eps, expected: 0.0063, tolerance: 2 %, <<: *paper }
      - { name: published NNF, value: NNF, expected: 4.4378, <<: *printed }
