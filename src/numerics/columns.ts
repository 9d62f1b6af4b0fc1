import { wasm } from "./compiled/columns.ts";
import { type Address, defineTasks } from "./kernel.ts";

/** About the nanoseconds that an entity takes in a pass over a few columns. */
export const COLUMN_COST = 1;

/** See assembly/columns.ts. */
export const loadColumnKernel = defineTasks<{
  increase: [list: Address, column: Address, amount: number];
  noteDisplacements: [list: Address, here: Address, start: Address, out: Address];
  findVelocities: [list: Address, here: Address, start: Address, before: Address, dt: number, out: Address];
  locate: [
    list: Address,
    column: Address,
    origin: number,
    width: number,
    count: number,
    isPeriodic: number,
    isFirst: number,
    voxels: Address,
  ];
  deposit: [list: Address, rates: Address, factor: number, voxels: Address, out: Address];
}>(wasm);
