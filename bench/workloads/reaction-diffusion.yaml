format: 1
name: reaction-diffusion
about: The Gray-Scott equations on 256 x 256 voxels with closed walls, by forward Euler. bench/by-hand.ts is the same.

parameters: { D_u: 0.16, D_v: 0.08, F: 0.035, k: 0.06 }

domain: { size: [256, 256], grid: [256, 256] }
time: { step: 50, end: 3000, record: 3000 }

definitions:
  seeded: abs(x - 128) < 16 and abs(y - 128) < 16

fields:
  u:
    initial: 1 - 0.5 * seeded
    diffusion: D_u
    reaction: F * (1 - u) - u * v^2
    method: explicit
    step: 0.5
  v:
    initial: 0.01 + 0.24 * seeded
    diffusion: D_v
    reaction: u * v^2 - (F + k) * v
    method: explicit
    step: 0.5
