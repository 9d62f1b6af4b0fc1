format: 1
name: spheroid
about: A ball of 100,137 cells that push each other and take up oxygen, at PhysiCell's step sizes

units: { length: um, time: min }
parameters:
  extent: { value: 432 um, about: The radius of the ball of cells }
  side: { value: 1000 um, about: A whole number of voxels of 20 um }

domain:
  size: [side, side, side]
  origin: [-side / 2, -side / 2, -side / 2]
  grid: [side / 20 um, side / 20 um, side / 20 um]
# Cells move once a tick, so their uptake, which acts after each of the field's steps, is the same throughout it.
time: { step: 0.1, end: 1, record: 1 }

fields:
  oxygen: { initial: 38, diffusion: 1e5, reaction: -10 * oxygen, method: split, step: 0.01 }

mechanics: { step: 0.1, method: adams-bashforth }

cells:
  tumour: { volume: 2494, uptake: { oxygen: 10 }, footprint: centre }

place:
  - { type: tumour, region: { ball: { radius: extent } }, lattice: { spacing: 15, jitter: 0.5 } }

observables:
  cells: count()
  oxygen_mean: mean(oxygen)
  oxygen_sd: sqrt(mean(oxygen^2) - mean(oxygen)^2)
  spread: sqrt(average(x^2 + y^2 + z^2))
  moved: sqrt(average(displacement.x^2 + displacement.y^2 + displacement.z^2))

variants:
  million: { parameters: { extent: 931 um, side: 2000 um } }
