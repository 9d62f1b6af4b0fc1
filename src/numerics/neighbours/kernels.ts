import { wasm as search } from "../compiled/neighbour-search.ts";
import { wasm as forces } from "../compiled/pair-forces.ts";
import { defineKernel } from "../kernel.ts";

/** An array's `byteOffset`. */
type Address = number;

/** See assembly/neighbour-search.ts. */
export interface SearchKernel {
  assignBins(count: number, balls: Address, lattices: Address, keys: Address): void;
  findPairs(
    count: number,
    balls: Address,
    lattice: Address,
    starts: Address,
    pairs: Address,
    found: number,
    room: number,
  ): number;
}

/** See assembly/pair-forces.ts. */
export interface ForceKernel {
  addQuadraticForces(
    count: number,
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
  ): number;
  findExtremes(count: number, forces: Address, drives: Address, out: Address): void;
  move(
    count: number,
    centres: Address,
    forces: Address,
    drives: Address,
    anchors: Address,
    slacks: Address,
    history: Address,
    dt: number,
    lead: number,
  ): number;
}

/** The doubles that `addQuadraticForces` needs as `work`: 64 rows of 11 vectors. */
export const FORCE_WORK = 64 * 22;

export const loadSearchKernel = defineKernel<SearchKernel>(search);
export const loadForceKernel = defineKernel<ForceKernel>(forces);
