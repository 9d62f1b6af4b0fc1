import { wasm as search } from "../compiled/neighbour-search.ts";
import { wasm as packing } from "../compiled/packing.ts";
import { wasm as forces } from "../compiled/pair-forces.ts";
import { type Address, defineTasks } from "../kernel.ts";

/** See assembly/neighbour-search.ts. */
export const loadSearchKernel = defineTasks<{
  assignBins: [balls: Address, lattices: Address, keys: Address];
  findPairs: [
    balls: Address,
    levels: number,
    counts: Address,
    lattices: Address,
    starts: Address,
    pairs: Address,
    rooms: Address,
    found: Address,
  ];
  markReach: [
    blocks: number,
    pairCount: number,
    pairs: Address,
    shift: number,
    words: number,
    marks: Address,
  ];
}>(search);
export type SearchKernel = ReturnType<typeof loadSearchKernel>;

/** See assembly/pair-forces.ts. */
export const loadForceKernel = defineTasks<{
  addQuadraticForces: [
    blocks: Address,
    pairs: Address,
    centres: Address,
    forces: Address,
    repulsion: number,
    adhesion: number,
    reach: number,
    core: number,
    materials: Address,
    affinities: Address,
    kindCount: number,
    kinds: Address,
    work: Address,
  ];
  findExtremes: [forces: Address, drives: Address, out: Address];
  move: [
    centres: Address,
    forces: Address,
    drives: Address,
    anchors: Address,
    slacks: Address,
    history: Address,
    dt: number,
    lead: number,
  ];
}>(forces);
export type ForceKernel = ReturnType<typeof loadForceKernel>;

/** The doubles that each part of `addQuadraticForces` needs as `work`: 64 rows of 11 vectors. */
export const FORCE_WORK = 64 * 22;

type Listed = [list: Address, places: Address];
export type ListedVectors = [...Listed, xs: Address, ys: Address, zs: Address];
type Centres = [...ListedVectors, box: Address, anchors: Address, centres: Address];

/** See assembly/packing.ts. */
export const loadPackingKernel = defineTasks<{
  findReaches: [
    list: Address,
    radii: Address,
    factors: Address,
    mask: number,
    least: number,
    cutoff: number,
    reaches: Address,
  ];
  gather: [...Centres, radii: Address, reaches: Address, slacks: Address];
  scatter: [...Centres, clearances: Address, doubtful: Address];
  pack: [...ListedVectors, records: Address];
  unpack: [...ListedVectors, records: Address];
  setMobilities: [
    ...Listed,
    drags: Address,
    dragMask: number,
    fixed: Address,
    fixedMask: number,
    drives: Address,
    history: Address,
  ];
}>(packing);
