format: 1
name: tumour-cahn-hilliard
about: |
  A tumour and its nutrient as a Cahn-Hilliard pair.
  phi is +1 in tumour and -1 in healthy tissue, and grows where the nutrient psi exceeds the chemical potential mu.
  With the paper's eps = 1 the tumour smears out and the box ends uniform; the variant "sharp" keeps an edge.
source: Kadiri, Louaked and Trabelsi, Mathematics 11:1607 (2023)

parameters:
  nu: { value: 0.01, range: [0.001, 1], about: Mobility of the tumour }
  P: { value: 3, range: [0, 10], about: Rate of proliferation }
  kappa: { value: 0.02, range: [0.001, 1], about: Diffusivity of the nutrient }
  eps: { value: 1, range: [0.05, 1], about: Width of the interface }
  n: { value: 64, about: Voxels along each axis }

definitions:
  G: P * max(1 - phi^2, 0) * (psi - mu)
  r: sqrt(x^2 / 2.1 + y^2 / 1.9 + z^2 / 1.9)
  bump: 0.5 * exp(-x^2 - y^2 - z^2)

domain: { origin: [-1, -1], size: [2, 2], grid: [n, n] }
time: { step: 1, end: 50 }

fields:
  phi:
    about: The phase
    initial: tanh((0.3 - r) / 0.1)
    flux: -nu * gradient(mu)
    reaction: G
    tolerance: 1e-3
  psi:
    about: The nutrient
    initial: 1
    diffusion: kappa
    reaction: -G
    tolerance: 1e-3

derived:
  mu: { value: phi^3 - phi - eps^2 * laplacian(phi), about: The chemical potential }

observables:
  mean_phi: mean(phi)
  energy: integral(eps^2 * dot(gradient(phi), gradient(phi)) / 2 + (phi^2 - 1)^2 / 4 + psi^2 / 2)

variants:
  tumour: {}
  bump:
    fields: { phi: { initial: bump }, psi: { initial: bump } }
  3d:
    parameters: { n: 24 }
    domain: { origin: [-1, -1, -1], size: [2, 2, 2], grid: [n, n, n] }
  sharp:
    parameters: { eps: 0.05 }
    time: { step: 0.1, end: 5 }

  # A second tumour with the true constants gives the pictures from which those are to be found.
  twin:
    parameters:
      nu_d: { value: 0.01, about: The true mobility }
      P_d: { value: 3, about: The true rate of proliferation }
      kappa_d: { value: 0.02, about: The true diffusivity }
      bQ: { value: 0.25, about: Weight of the misfit over time }
      bO: { value: 0.25, about: Weight of the misfit at the end }
    definitions:
      G_Q: P_d * max(1 - phi_Q^2, 0) * (psi_Q - mu_Q)
      mu_Q: phi_Q^3 - phi_Q - eps^2 * laplacian(phi_Q)
    fields:
      phi: { tolerance: 1e-4 }
      phi_Q: { about: The observed phase, initial: phi, flux: -nu_d * gradient(mu_Q), reaction: G_Q }
      psi_Q: { initial: psi, diffusion: kappa_d, reaction: -G_Q }
    time: { step: 0.25 }
    observables: { misfit: integral((phi - phi_Q)^2) }

studies:
  recovery:
    about: Finds three constants from the course of phi, with no penalty that knows the answer.
    variant: [bump, twin]
    set: { n: 16 }
    optimize: &recovery
      controls:
        nu: { between: [1e-4, 1], start: 1e-3, log: true }
        P: { between: [0.1, 10], start: 2.2, log: true }
        kappa: { between: [1e-4, 1], start: 1e-3, log: true }
      minimize: &misfit { running: bQ / 2 * misfit, final: bO / 2 * misfit }

  tumour-recovery:
    variant: twin
    set: { n: 16, bO: 0.2 }
    optimize: *recovery

  recovery-3d:
    variant: [3d, twin]
    set: { n: 8 }
    optimize: *recovery

checks:
  - name: Bump
    variant: bump
    origin: independent
    source: 64 x 64 cells, the five-point Laplacian and stiff adaptive steps
    observe: &audit
      total: mean(phi + psi)
      psi_min: min(psi)
      psi_max: max(psi)
    expect:
      - value: mean_phi
        at: &times [0, 1, 5, 15, 50]
        expected: [0.27890, 0.78478, 0.82307, 0.82317, 0.82317]
        tolerance: &on_mean [0.001, 0.01, 0.001, 0.001, 0.001]
      - value: energy
        at: *times
        expected: [1.2838, 0.29820, 0.25035, 0.24482, 0.24479]
        tolerance: &on_energy [0.5 %, 2 %, 0.5 %, 0.5 %, 0.5 %]
      - &conserved
        name: drift of phi + psi
        value: max(total) - min(total)
        below: 1e-13
        origin: exact
        source: What phi gains, psi loses
      - &at_rest
        name: mean_phi at rest
        value: mean_phi - cbrt(total)
        expected: 0
        tolerance: 1e-5
        origin: exact
        source: The uniform state with psi = mu has phi^3 = mean(phi + psi)

  - name: Tumour
    variant: tumour
    origin: independent
    source: 64 x 64 cells, the five-point Laplacian and stiff adaptive steps
    observe: *audit
    expect:
      - { value: mean_phi, at: *times, expected: [-0.69187, -0.0815, 0.67504, 0.67542, 0.67542], tolerance: *on_mean }
      - { value: energy, at: *times, expected: [14.672, 1.5282, 0.58774, 0.56564, 0.56554], tolerance: *on_energy }
      - { value: psi_min, at: *times, expected: [1, 0.143, -0.529, -0.381, -0.3673], tolerance: *on_mean }
      - { value: psi_max, at: *times, expected: [1, 1.417, -0.131, -0.353, -0.3673], tolerance: *on_mean }
      - { name: final mean_phi, value: mean_phi, as: fine }
      - *conserved
      - *at_rest

  - name: Tumour on half the grid
    set: { n: 32 }
    expect:
      - { value: mean_phi - fine, expected: 0, tolerance: 5e-4, origin: independent, source: The same solver on 32 x 32 }

  - name: Bump on a coarse grid
    quick: true
    variant: bump
    set: { n: 16 }
    observe: *audit
    expect:
      - { value: mean_phi, expected: 0.82317, tolerance: 0.001, origin: independent, source: 64 x 64 cells }
      - *conserved
      - *at_rest

  - name: Tumour in three dimensions
    variant: 3d
    set: { n: 12 }
    observe: *audit
    expect: [*conserved, *at_rest]

  - name: Gradient of the misfit
    study:
      variant: [bump, twin]
      set: { n: 32, nu: 0.005, P: 2.2, kappa: 0.01 }
      until: 5
      optimize: { controls: { nu: null, P: null, kappa: null }, minimize: *misfit, iterations: 0 }
    origin: independent
    source: A separate solver and its adjoint, on the same grid
    expect:
      - { value: objective(), expected: 1.3937e-3, tolerance: 3 % }
      - { value: derivative(nu), expected: -7.572e-3, tolerance: 3 % }
      - { value: derivative(P), expected: -4.267e-3, tolerance: 3 % }
      - { value: derivative(kappa), expected: -6.503e-3, tolerance: 3 % }

  - name: Recovery from the bump
    study: recovery
    origin: published
    source: &recovered Kadiri et al. 2023 come within 1 %, with a penalty that is centred on the answer
    expect: &constants
      - { name: the search converges, value: is_optimal(), least: 1, origin: exact, source: The first-order conditions }
      - { value: control(nu), expected: nu_d, tolerance: 1 % }
      - { value: control(P), expected: P_d, tolerance: 1 % }
      - { value: control(kappa), expected: kappa_d, tolerance: 1 % }

  - name: Recovery from the tumour
    study: tumour-recovery
    origin: published
    source: *recovered
    expect: *constants

  - name: Recovery in three dimensions
    study: recovery-3d
    origin: published
    source: *recovered
    expect: *constants
