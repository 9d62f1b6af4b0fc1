/** What `intima new` writes. */
export const STARTER = `format: 1
name: starter
about: A tumour that grows and spreads into the tissue beside it (Fisher's equation).

# Bare numbers are in these units, and so is the output. Any number may carry a unit of its own.
units: { length: um, time: h }

# Change these for one run with, for example, --set r=0.1
parameters:
  D: { value: 50 um^2/h, range: [10, 200], about: Motility }
  r: { value: 0.05 /h, range: [0.01, 0.2], about: Growth rate }

# One to three axes, each from 0 to its size, and the voxels along each.
domain: { size: [1000, 500], grid: [100, 50] }

# Solvers take shorter steps as they need. The series has a row every "record".
time: { step: 0.5, end: 96, record: 3 }

# A field has a value in every voxel. Walls are closed unless "boundary" says otherwise.
fields:
  density:
    initial: exp(-(x / 100)^2)
    diffusion: D
    reaction: r * density * (1 - density)

# The columns of the series.
observables:
  burden: integral(density)
  centre: at(density, 500, 250)

# Overlays on the rest of the file: --variant fast
variants:
  fast: { parameters: { r: 0.2 /h } }

# What "intima verify" tests: sets of runs, each with what is expected of it.
checks:
  - name: Without growth
    set: { r: 0 }
    quick: true
    expect:
      - value: burden / at(burden, 0)
        expected: 1
        tolerance: 1e-9
        origin: exact
        source: Diffusion between closed walls conserves mass
`;
