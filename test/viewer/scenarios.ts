/** Cells that divide at random in a plane, with one in the very middle. */
export const COLONY = `format: 1
name: colony
about: Cells that divide where there is food.
units: { length: um, time: h }
parameters:
  rate: { value: 0.1 /h, range: [0, 0.2], about: Division rate }
  start: { value: 20, range: [0, 200], about: Cells at the start }
domain: { size: [400, 400], grid: [20, 20] }
time: { step: 0.5, end: 20 }
fields:
  food: { initial: x / 400, diffusion: 10 }
cells:
  tumour:
    radius: 9
    colour: "#ff0000"
    transitions: [{ rate: rate * food, divide: true }]
  immune: { body: point, colour: "#0000ff" }
place:
  - { type: tumour, at: [[200, 200]] }
  - { type: immune, count: start, region: y > 300 }
observables: { cells: count(), tumour_cells: count(tumour) }
variants:
  crowded: { parameters: { start: 100 } }
`;

export const FRONT = `format: 1
name: front
about: A travelling wave in one dimension.
units: { length: um, time: h }
parameters:
  r: { value: 0.2 /h, range: [0.01, 1], about: Growth rate }
domain: { size: [1000], grid: [200] }
time: { step: 0.5, end: 120 }
fields:
  density: { initial: exp(-(x / 50)^2), diffusion: 50, reaction: r * density * (1 - density) }
`;

export const STIRRED = `format: 1
name: stirred
about: Predators and prey, without space.
parameters:
  a: { value: 1, range: [0.1, 2], about: Growth of the prey }
time: { step: 0.1, end: 30 }
globals:
  prey: { initial: 2, rate: a * prey - prey * predators }
  predators: { initial: 1, rate: prey * predators - predators }
`;

/** The field is z, so a slice shows where it is. */
export const BLOCK = `format: 1
name: block
about: Cells in three dimensions.
units: { length: um, time: h }
domain: { size: [300, 200, 100], grid: [15, 10, 10] }
time: { step: 1, end: 10 }
fields:
  height: { initial: z / (1 um) }
cells:
  tumour: { radius: 12 }
place:
  - { type: tumour, count: 60, region: x < 120 }
`;

/** A tick would take days. */
export const SLOW = `format: 1
time: { step: 1, end: 10 }
globals:
  swing: { initial: 1, rate: 1e9 * speed }
  speed: { initial: 0, rate: -1e9 * swing }
`;
