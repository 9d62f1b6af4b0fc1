format: 1
name: diffusion
about: Diffusion and decay on a million voxels with closed walls, implicit and split by axis.
units: { length: um, time: min }

parameters:
  D: 1e5 um^2/min
  side: 2000 um

domain: { size: [side, side, side], grid: [100, 100, 100] }
time: { step: 0.01, end: 0.5, record: 0.5 }

fields:
  u:
    initial: 38 + 10 * cos(pi * x / side) * cos(pi * y / side) * cos(pi * z / side)
    diffusion: D
    reaction: -10 * u
    method: split

observables:
  mean_u: mean(u)
  sd_u: sqrt(mean((u - mean(u))^2))
