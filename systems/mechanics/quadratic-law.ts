import { MAX_PARTS } from "../../src/core/threads/task.ts";
import { NUMBER } from "../../src/expr/dimension.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import { FORCE_WORK, type ForceKernel, loadForceKernel } from "../../src/numerics/neighbours/kernels.ts";
import { Rounds } from "../../src/numerics/neighbours/rounds.ts";
import type { Cells } from "../cells/cells.ts";
import type { CellState } from "../cells/types.ts";
import type { Material } from "./material.ts";
import type { Packing, PairLaw } from "./packing.ts";
import type { MechanicsSettings } from "./schema.ts";

/** One entry of the scenario's table, and the places in the table by state that it fills. */
interface Affinity {
  written: Expression;
  value: () => number;
  places: Set<number>;
}

/** The law of Ghaffarizadeh et al. (2018), with the nuclear core of Macklin et al. (2012). */
export class QuadraticLaw implements PairLaw {
  readonly leastReach = 1;

  private readonly kernel: ForceKernel;
  private readonly rounds: Rounds;
  /** That of the packing for which the rounds were planned. */
  private version = -1;
  private readonly work: Float64Array;
  private readonly affinities: Affinity[];
  private readonly table?: Float64Array;
  /** By slot; absent if all spheres are of the same stuff. */
  private materials?: Float64Array;
  private kinds: Int32Array;

  constructor(
    private readonly cells: Cells,
    private readonly material: Material,
    affinity: MechanicsSettings["affinity"] = {},
  ) {
    const { heap } = cells.model.world;
    const { repulsion, adhesion, reach, core } = material;
    this.kernel = loadForceKernel(heap);
    this.work = heap.float64(MAX_PARTS * FORCE_WORK);
    this.rounds = new Rounds(heap);
    this.affinities = listAffinities(cells, affinity);
    if (this.affinities.length > 0)
      this.table = heap.float64(cells.states.length * cells.states.length).fill(1);
    if (this.table || [repulsion, adhesion, reach, core].some(({ varies }) => varies))
      this.materials = heap.float64(0);
    this.kinds = heap.int32(0);
  }

  refresh(spheres: Int32Array): void {
    const { table } = this;
    if (!table) return;
    for (const { written, value, places } of this.affinities) {
      const factor = value();
      if (!(factor >= 0 && Number.isFinite(factor)))
        throw this.cells.faultIn(
          spheres[0],
          written,
          `an affinity must be zero or more, but it is ${factor}`,
        );
      for (const place of places) table[place] = factor;
    }
  }

  load({ list, centres, version }: Packing): void {
    if (version !== this.version) this.rounds.plan(list);
    this.version = version;
    if (!this.materials) return;
    const { slots, items } = list;
    const { heap } = this.cells.model.world;
    this.materials = heap.atLeast(this.materials, 4 * slots);
    this.kinds = heap.atLeast(this.kinds, slots);
    const { materials, kinds } = this;
    const { repulsion, adhesion, reach, core } = this.material;
    const { state } = this.cells.cell;
    for (let slot = 0; slot < slots; slot++) {
      const entity = items[slot];
      const radius = centres[4 * slot + 3];
      materials[4 * slot] = Math.sqrt(repulsion.at(entity));
      materials[4 * slot + 1] = Math.sqrt(adhesion.at(entity));
      materials[4 * slot + 2] = radius * reach.at(entity);
      materials[4 * slot + 3] = radius * core.at(entity);
      kinds[slot] = state[entity];
    }
  }

  addForces({ list, centres, forces }: Packing): boolean {
    const { repulsion, adhesion, reach, core } = this.material;
    const any = list.items[0];
    let coincide = 0;
    for (const { count, cost, blocks } of this.rounds.all) {
      coincide += this.kernel.addQuadraticForces.run(
        count,
        cost,
        blocks,
        list.pairs.byteOffset,
        centres.byteOffset,
        forces.byteOffset,
        repulsion.at(any),
        adhesion.at(any),
        reach.at(any),
        core.at(any),
        this.materials?.byteOffset ?? 0,
        this.table?.byteOffset ?? 0,
        this.cells.states.length,
        this.kinds.byteOffset,
        this.work.byteOffset,
      );
    }
    return coincide !== 0;
  }
}

/** The broadest entries come first, so that one for a state overrides one for its type. */
function listAffinities(cells: Cells, table: NonNullable<MechanicsSettings["affinity"]>): Affinity[] {
  const count = cells.states.length;
  const spheresIn = (name: string, place: object): CellState[] => {
    const states = [...cells.group(name, place, "key")].filter(({ type }) => type.bodyName === "sphere");
    return states.length > 0
      ? states
      : fail(place, `"${name}" is not a sphere, so it has no adhesion`, "key");
  };
  const affinities: Affinity[] = [];
  for (const [first, row] of Object.entries(table)) {
    const own = spheresIn(first, row);
    for (const [second, written] of Object.entries(row)) {
      const places = new Set(
        spheresIn(second, written).flatMap((b) =>
          own.flatMap((a) => [a.index * count + b.index, b.index * count + a.index]),
        ),
      );
      const isRival = (other: Affinity): boolean =>
        other.places.size === places.size && [...places].some((place) => other.places.has(place));
      if (affinities.some(isRival))
        fail(written, `${first} and ${second} have an affinity already; it holds both ways`, "key");
      affinities.push({ written, value: cells.model.value(written, NUMBER), places });
    }
  }
  return affinities.sort((a, b) => b.places.size - a.places.size);
}
