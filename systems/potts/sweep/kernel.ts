import type { HeapArray } from "../../../src/core/heap.ts";
import { log } from "../../../src/core/maths/index.ts";
import { wasm } from "../../../src/numerics/compiled/potts.ts";
import { defineKernel } from "../../../src/numerics/kernel.ts";
import type { Potts } from "../potts.ts";
import type { OfCopy } from "../term.ts";
import { Boundary } from "./boundary.ts";
import { fuse } from "./fuse.ts";
import { directionBitsOf, stencilOf } from "./stencil.ts";

/** Values for the kernel's variables, by name. An array must be on the heap. */
export type KernelInputs = Readonly<Record<string, HeapArray | number | boolean>>;

interface Exports {
  change: OfCopy<number>;
  give: OfCopy<void>;
  step(
    band: number,
    temperature: number,
    overrun: number,
    w0: number,
    w1: number,
    w2: number,
    w3: number,
  ): number;
  repriceAll(extent: number): void;
  addPair(pair: number): void;
  bandBits: WebAssembly.Global;
}

const loadKernel = defineKernel<Exports>(wasm);

/** -ln u at the ends of 256 equal parts of the unit interval. The first is the most that 32 bits can give. */
const THRESHOLDS = Float64Array.from({ length: 257 }, (_, k) => -log(k === 0 ? 1 / 4294967296 : k / 256));

/** The numbers that the kernel keeps for each owner. */
const PRICES = 8;

/** The compiled sweep (`assembly/potts.ts`) for one lattice, with its list of unlike pairs. */
export class Kernel {
  readonly boundary: Boundary;

  private instance?: Exports;
  /** The length of the entities' columns when their addresses were last handed over. */
  private capacity = 0;
  private prices: Float64Array;
  private readonly fixedInputs: KernelInputs;

  constructor(private readonly potts: Potts) {
    const { lattice, copyNeighbours, contactNeighbours, settings } = potts;
    const { world } = potts.model;
    const { heap } = world;
    this.prices = heap.float64(0);
    const pairsPerSite = copyNeighbours.length / 2;
    const thresholds = heap.float64(THRESHOLDS.length);
    thresholds.set(THRESHOLDS);
    const directions = heap.int32(copyNeighbours.length);
    directions.set(copyNeighbours);
    const directionBits = directionBitsOf(copyNeighbours);
    const copyStencil = stencilOf(heap, copyNeighbours);
    this.boundary = new Boundary(world, lattice, directionBits, () => this.exports);
    this.fixedInputs = {
      ...this.boundary.kernelInputs,
      pairsPerSite,
      thresholds,
      directionBits,
      directions,
      copyStencil,
      contactStencil:
        contactNeighbours.length === copyNeighbours.length ? copyStencil : stencilOf(heap, contactNeighbours),
      fewestSites: settings.vanishing ? -1 : 1,
    };
  }

  /** The kernel's functions. The first use must come after the model is built, when all terms are known. */
  get exports(): Exports {
    this.instance ??= this.load();
    const { capacity } = this.potts.cells.entities;
    if (this.capacity !== capacity) {
      this.capacity = capacity;
      this.prices = this.potts.model.world.heap.resize(this.prices, PRICES * capacity);
      this.set({ ...this.potts.lattice.kernelInputs(), prices: this.prices });
    }
    return this.instance;
  }

  set(inputs: KernelInputs): void {
    assign(this.exports, inputs);
  }

  private load(): Exports {
    const { terms, model } = this.potts;
    const changes = terms.flatMap(({ change, kernelInputs }) => (change && !kernelInputs ? change : []));
    const notices = terms.flatMap(({ beforeTransfer }) => beforeTransfer ?? []);
    const host = { hostChange: fuse(changes, "+"), hostNotice: fuse(notices, ","), log };
    const instance = loadKernel(model.world.heap, { host });
    assign(instance, {
      ...this.fixedInputs,
      hasHostChange: changes.length > 0,
      hasHostNotice: notices.length > 0,
    });
    return instance;
  }
}

function assign(instance: Exports, inputs: KernelInputs): void {
  const variables = instance as unknown as Record<string, WebAssembly.Global>;
  for (const [name, value] of Object.entries(inputs))
    variables[name].value = typeof value === "object" ? value.byteOffset : Number(value);
}
