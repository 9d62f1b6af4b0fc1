import { SparseLu } from "../linear/sparse-lu.ts";
import { buildMatrix, type SparseMatrix } from "../linear/sparse-matrix.ts";
import type { Workspace } from "../linear/workspace.ts";
import type { Strip } from "./strip.ts";

/** The bulk viscosity that holds each element to its growth, over the shear viscosity. */
const PENALTY = 1e7;
const GAUSS_POINTS = [0.5 - 0.5 / Math.sqrt(3), 0.5 + 0.5 / Math.sqrt(3)];
/** An element has four corners, each with two components. */
const SIZE = 8;

/**
 * The motion of a viscous strip that grows: -div D(v) + grad q = 0 and div v = g. Its low side is free, its high side
 * is fixed, and its ends slide without shear or are clamped. Bilinear elements lie between the nodes' shells, with one
 * pressure in each, which a penalty eliminates.
 */
export class StokesGrowth {
  /** The components along the line and away from it, laid out as the strip's heights are. */
  readonly along: Float64Array;
  readonly outward: Float64Array;
  private readonly matrix: SparseMatrix;
  private readonly factors: SparseLu;
  private readonly load: Float64Array;
  /** For each element, its unknowns and the places of its entries in the matrix; -1 for what is fixed. */
  private readonly unknowns: Int32Array;
  private readonly places: Int32Array;
  /** For each corner and component. */
  private readonly numbers: Int32Array;

  private readonly stiffness = new Float64Array(SIZE * SIZE);
  /** The integral of the divergence of each basis function. */
  private readonly divergence = new Float64Array(SIZE);
  /** At a point, each basis function's strains: along, outward, hoop, and the root of 2 times the shear. */
  private readonly strains = new Float64Array(4 * SIZE);

  constructor(
    space: Workspace,
    private readonly strip: Strip,
    ends: "sliding" | "clamped",
  ) {
    const { nodes, shells } = strip;
    const coordinates: [number[], number[]] = [[], []];
    this.numbers = new Int32Array(2 * strip.heights.length).map((_, entry) => {
      const [node, edge] = [Math.floor((entry >> 1) / (shells + 1)), (entry >> 1) % (shells + 1)];
      const isEnd = node === 0 || node === nodes - 1;
      if (edge === shells || (isEnd && (ends === "clamped" || entry % 2 === 0))) return -1;
      coordinates[1].push(edge);
      return coordinates[0].push(node) - 1;
    });
    const count = coordinates[0].length;

    this.unknowns = new Int32Array(SIZE * (nodes - 1) * shells).map((_, entry) => {
      const [element, corner] = [Math.floor(entry / SIZE), (entry % SIZE) >> 1];
      const [node, shell] = [Math.floor(element / shells), element % shells];
      return this.numbers[2 * ((node + (corner >> 1)) * (shells + 1) + shell + (corner & 1)) + (entry % 2)];
    });
    const uses = Array.from({ length: count }, (): number[] => []);
    for (const [entry, unknown] of this.unknowns.entries()) uses[unknown]?.push(entry);

    this.places = new Int32Array(SIZE * this.unknowns.length).fill(-1);
    this.matrix = buildMatrix(space, count, count, (row, sum) => {
      for (const entry of uses[row]) {
        for (let b = 0; b < SIZE; b++) {
          const column = this.unknowns[entry - (entry % SIZE) + b];
          if (column < 0) continue;
          sum.add(column, 0);
          this.places[SIZE * entry + b] = sum.placeOf(column);
        }
      }
    });
    this.factors = new SparseLu(space, this.matrix, coordinates);
    this.load = new Float64Array(count);
    this.along = new Float64Array(strip.heights.length);
    this.outward = new Float64Array(strip.heights.length);
  }

  /** `growth` is g in each cell of the strip. If it is a share of the volume, the result is a displacement. */
  solve(growth: Float64Array): void {
    const { strip, stiffness, divergence, unknowns, places, load, numbers } = this;
    const { shells } = strip;
    const values = this.matrix.values.fill(0);
    load.fill(0);

    for (let element = 0; element < (strip.nodes - 1) * shells; element++) {
      const volume = this.integrate(Math.floor(element / shells), element % shells);
      const wanted = (growth[element] + growth[element + shells]) / 2;
      for (let a = 0, entry = SIZE * element; a < SIZE; a++, entry++) {
        if (unknowns[entry] < 0) continue;
        load[unknowns[entry]] += PENALTY * wanted * divergence[a];
        for (let b = 0; b < SIZE; b++) {
          const place = places[SIZE * entry + b];
          if (place < 0) continue;
          const shear = stiffness[a < b ? SIZE * a + b : SIZE * b + a];
          values[place] += shear + (PENALTY * divergence[a] * divergence[b]) / volume;
        }
      }
    }

    this.factors.factorise(this.matrix);
    this.factors.solve(load);
    for (let corner = 0; corner < this.along.length; corner++) {
      this.along[corner] = numbers[2 * corner] < 0 ? 0 : load[numbers[2 * corner]];
      this.outward[corner] = numbers[2 * corner + 1] < 0 ? 0 : load[numbers[2 * corner + 1]];
    }
  }

  /** Fills the upper half of `stiffness` with the integral of D : D, and `divergence`. Returns the volume. */
  private integrate(node: number, shell: number): number {
    const { stiffness, divergence, strains } = this;
    stiffness.fill(0);
    divergence.fill(0);
    let volume = 0;
    for (const run of GAUSS_POINTS) {
      for (const rise of GAUSS_POINTS) {
        const weight = this.findStrains(node, shell, run, rise) / 4;
        volume += weight;
        for (let a = 0; a < SIZE; a++) {
          const first = weight * strains[4 * a];
          const second = weight * strains[4 * a + 1];
          const hoop = weight * strains[4 * a + 2];
          const shear = weight * strains[4 * a + 3];
          divergence[a] += first + second + hoop;
          for (let b = a, k = 4 * a; b < SIZE; b++, k += 4) {
            stiffness[SIZE * a + b] +=
              first * strains[k] + second * strains[k + 1] + hoop * strains[k + 2] + shear * strains[k + 3];
          }
        }
      }
    }
    return volume;
  }

  /** At the shares `run` and `rise` of an element. Returns the volume there per unit of both. */
  private findStrains(node: number, shell: number, run: number, rise: number): number {
    const { strip, strains } = this;
    const { stations, along, outward } = strip.curve;
    const length = stations[node + 1] - stations[node];
    const before = strip.edge(node, shell) + rise * strip.width(node, shell);
    const after = strip.edge(node + 1, shell) + rise * strip.width(node + 1, shell);
    const width = (1 - run) * strip.width(node, shell) + run * strip.width(node + 1, shell);
    const depth = strip.depthAt(stations[node] + run * length, before + run * (after - before));

    for (let corner = 0; corner < 4; corner++) {
      const byRun = corner >> 1 ? run : 1 - run;
      const byRise = corner & 1 ? rise : 1 - rise;
      const up = (corner & 1 ? byRun : -byRun) / width;
      const forward = ((corner >> 1 ? byRise : -byRise) - (after - before) * up) / length;
      const overRadius = (byRun * byRise * strip.depth.round) / depth;
      const k = 8 * corner;
      strains[k] = forward;
      strains[k + 2] = along[1] * overRadius;
      strains[k + 3] = Math.SQRT1_2 * up;
      strains[k + 5] = up;
      strains[k + 6] = outward[1] * overRadius;
      strains[k + 7] = Math.SQRT1_2 * forward;
    }
    return length * width * depth;
  }
}
