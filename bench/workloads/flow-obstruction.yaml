format: 1
about: Stokes flow past a solid mound that grows in every tick, and is solved again each time.
domain: { size: [400, 200], grid: [100, 50] }
time: { step: 1, end: 110, record: 110 }
flow:
  equations: stokes
  steady: true
  viscosity: 0.004
  porous: { where: (x - 171)^2 + y^2 < 400 + 32 * t, permeability: 0 }
  boundaries:
    xmin: { inlet: { mean: 200 } }
    xmax: outlet
