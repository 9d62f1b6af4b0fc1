format: 1
about: A cavity at Re 1000, just after its lid starts. Lengths count cells, so one tick is one time step on any grid.
parameters: { n: 128 }
domain: { size: [n, n], grid: [n, n] }
time: { step: 0.4, end: 20, record: 20 }
flow:
  density: 1
  viscosity: n / 1000
  boundaries:
    ymax: { wall: { speed: 1 } }
observables:
  speed: at(flow.x, n / 2, n - 1)
