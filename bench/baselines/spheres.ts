import { Random } from "../../src/core/random.ts";
import { FIELD_STEP, splitStep, VOXEL } from "./diffusion.ts";
import { type Baseline, meanOf } from "./stepper.ts";

const [TICK, VOLUME, UPTAKE, REPULSION, ADHESION] = [0.1, 2494, 10, 10, 0.4];
const CONTACT = 2 * Math.cbrt((3 * VOLUME) / (4 * Math.PI));
const REACH = 1.25 * CONTACT;
/** Pairs are listed up to this far beyond their reach, and again once a cell has moved half as far. */
const SKIN = 2;

/** x, y and z of each cell on a jittered lattice of 15 um within `radius`. */
function place(radius: number, dimensions: number): Float64Array {
  const random = new Random(1, "baseline");
  const jittered = (index: number): number => 15 * index + random.uniform() - 0.5;
  const most = Math.floor(radius / 15);
  const layers = dimensions === 3 ? most : 0;
  const positions: number[] = [];
  for (let k = -layers; k <= layers; k++)
    for (let j = -most; j <= most; j++)
      for (let i = -most; i <= most; i++)
        if (15 * Math.hypot(i, j, k) <= radius)
          positions.push(jittered(i), jittered(j), layers && jittered(k));
  return Float64Array.from(positions);
}

/** Each near pair once, as offsets into the positions, found through a list of cells in each bin. */
function listPairs(at: Float64Array, side: number): Int32Array {
  const width = REACH + SKIN;
  const n = Math.ceil(side / width) + 2;
  const along = (x: number): number => 1 + Math.floor((x + side / 2) / width);
  const around = Int32Array.from(
    { length: 27 },
    (_, k) => (k % 3) - 1 + n * ((Math.floor(k / 3) % 3) - 1 + n * (Math.floor(k / 9) - 1)),
  );
  const [latest, before] = [new Int32Array(n * n * n).fill(-1), new Int32Array(at.length)];
  const pairs: number[] = [];
  for (let a = 0; a < at.length; a += 3) {
    const bin = along(at[a]) + n * (along(at[a + 1]) + n * along(at[a + 2]));
    for (const offset of around) {
      for (let b = latest[bin + offset]; b >= 0; b = before[b]) {
        const dx = at[a] - at[b];
        const dy = at[a + 1] - at[b + 1];
        const dz = at[a + 2] - at[b + 2];
        if (dx * dx + dy * dy + dz * dz < width * width) pairs.push(a, b);
      }
    }
    before[a] = latest[bin];
    latest[bin] = a;
  }
  return Int32Array.from(pairs);
}

function addForces(at: Float64Array, pairs: Int32Array, velocity: Float64Array): void {
  for (let k = 0; k < pairs.length; k += 2) {
    const a = pairs[k];
    const b = pairs[k + 1];
    const dx = at[a] - at[b];
    const dy = at[a + 1] - at[b + 1];
    const dz = at[a + 2] - at[b + 2];
    const square = dx * dx + dy * dy + dz * dz;
    if (square >= REACH * REACH) continue;
    const distance = Math.sqrt(square);
    const overlap = Math.max(0, 1 - distance / CONTACT);
    const nearness = 1 - distance / REACH;
    const push = (REPULSION * overlap * overlap - ADHESION * nearness * nearness) / distance;
    velocity[a] += push * dx;
    velocity[a + 1] += push * dy;
    velocity[a + 2] += push * dz;
    velocity[b] -= push * dx;
    velocity[b + 1] -= push * dy;
    velocity[b + 2] -= push * dz;
  }
}

function spheres(radius: number, side: number, dimensions: number): Baseline {
  const n = side / VOXEL;
  const oxygen = new Float64Array(dimensions === 3 ? n * n * n : n * n).fill(38);
  const kept = new Float64Array(oxygen.length);
  const diffuse = splitStep(n, dimensions);
  const at = place(radius, dimensions);
  const [listedAt, velocity, previous] = [
    at.slice(),
    new Float64Array(at.length),
    new Float64Array(at.length),
  ];
  let pairs = listPairs(at, side);

  const feed = (): void => {
    const along = (x: number): number => Math.floor((x + side / 2) / VOXEL);
    const share = 1 / (1 + (FIELD_STEP * UPTAKE * VOLUME) / (VOXEL * VOXEL * VOXEL));
    kept.fill(1);
    for (let a = 0; a < at.length; a += 3)
      kept[along(at[a]) + n * (along(at[a + 1]) + (dimensions === 3 ? n * along(at[a + 2]) : 0))] *= share;
    for (let step = 0; step < Math.round(TICK / FIELD_STEP); step++) {
      diffuse(oxygen);
      for (let i = 0; i < oxygen.length; i++) oxygen[i] *= kept[i];
    }
  };

  /** By Adams and Bashforth's method. Returns the largest squared distance from where the pairs were listed. */
  const move = (): number => {
    let farthest = 0;
    for (let a = 0; a < at.length; a += 3) {
      let square = 0;
      for (let k = a; k < a + 3; k++) {
        at[k] += TICK * (1.5 * velocity[k] - 0.5 * previous[k]);
        previous[k] = velocity[k];
        square += (at[k] - listedAt[k]) * (at[k] - listedAt[k]);
      }
      farthest = Math.max(farthest, square);
    }
    return farthest;
  };

  return {
    tick: TICK,
    advance(): void {
      feed();
      addForces(at, pairs, velocity.fill(0));
      if (4 * move() < SKIN * SKIN) return;
      pairs = listPairs(at, side);
      listedAt.set(at);
    },
    observe: () => ({
      cells: at.length / 3,
      oxygen_mean: meanOf(oxygen),
      spread: Math.sqrt(3 * meanOf(at.map((x) => x * x))),
    }),
  };
}

/** workloads/spheroid.yaml and workloads/monolayer.yaml */
export const spheroid = (): Baseline => spheres(432, 1000, 3);
export const monolayer = (): Baseline => spheres(846, 2000, 2);
