format: 1
name: monolayer
about: A disc of 9,997 cells that push each other and take up oxygen, at PhysiCell's step sizes

units: { length: um, time: min }
domain: { size: [2000, 2000], origin: [-1000, -1000], thickness: 20, grid: [100, 100] }
# Cells move once a tick, so their uptake, which acts after each of the field's steps, is the same throughout it.
time: { step: 0.1, end: 1, record: 1 }

fields:
  oxygen: { initial: 38, diffusion: 1e5, reaction: -10 * oxygen, method: split, step: 0.01 }

mechanics: { step: 0.1, method: adams-bashforth }

cells:
  tumour: { volume: 2494, uptake: { oxygen: 10 }, footprint: centre }

place:
  - { type: tumour, region: { disc: { radius: 846 } }, lattice: { spacing: 15, jitter: 0.5 } }

observables:
  cells: count()
  oxygen_mean: mean(oxygen)
  oxygen_sd: sqrt(mean(oxygen^2) - mean(oxygen)^2)
  spread: sqrt(average(x^2 + y^2))
  moved: sqrt(average(displacement.x^2 + displacement.y^2))
