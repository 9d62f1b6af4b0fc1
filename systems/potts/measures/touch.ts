import type { Checker } from "../../../src/expr/checker.ts";
import { compileLoop } from "../../../src/expr/compile.ts";
import { NUMBER } from "../../../src/expr/dimension.ts";
import { requireArguments } from "../../../src/expr/functions.ts";
import type { Syntax } from "../../../src/expr/parse.ts";
import type { Tree } from "../../../src/expr/tree.ts";
import { reducedTerm } from "../../../src/model/language/reductions.ts";
import type { Touch } from "../../contacts/contacts.ts";
import { scratchColumn, snapshotTerm } from "../../contacts/snapshot.ts";
import { MEDIUM } from "../lattice.ts";
import type { Potts } from "../potts.ts";
import { countPerimeter } from "../shape/perimeters.ts";
import { Adjacency } from "./adjacency.ts";

/** Owners that an argument picks out: the medium, a wall, the cells that meet a condition, or else all. */
export interface Selection {
  reads: Tree[];
  /** By owner, not 0 for those picked. */
  evaluate(): Float64Array;
}

export function selectOwners(potts: Potts, syntax: Syntax | undefined, checker: Checker): Selection {
  const scratch = scratchColumn(potts.cells);
  if (!syntax) return { reads: [], evaluate: () => scratch().fill(1) };
  const name = syntax.kind === "name" ? syntax.name : undefined;
  const owner = name === "medium" ? MEDIUM : potts.walls.named.find((wall) => wall.name === name)?.entity;
  if (owner !== undefined) return { reads: [], evaluate: () => scratch().fill(1, owner, owner + 1) };
  const { tree } = checker.within(potts.cells.scope).check(syntax);
  const loop = compileLoop([tree]);
  return {
    reads: [tree],
    evaluate(): Float64Array {
      const picked = scratch();
      loop(potts.all(), picked);
      return picked;
    },
  };
}

/** Adds `edges(with)` at a cell and `bonds(between, and)` for the whole lattice, and returns what contacts need. */
export function defineTouch(potts: Potts): Touch {
  const { cells, lattice, model, walls } = potts;
  const byFaces = new Adjacency(potts, lattice.faces);
  const byBonds = new Adjacency(potts, potts.contactNeighbours);

  cells.scope.defineForm("edges", (call, checker) => {
    requireArguments(call, 0, 1);
    const others = selectOwners(potts, call.args[0], checker);
    return snapshotTerm(cells, "edges()", NUMBER, others.reads, (edges) => {
      const isPicked = others.evaluate();
      byFaces.forEach((cell, other, faces) => {
        if (isPicked[other]) edges[cell] += faces;
      });
    });
  });

  model.scope.defineForm("bonds", (call, checker) => {
    requireArguments(call, 0, 2);
    const sides = [0, 1].map((k) => selectOwners(potts, call.args[k], checker));
    return reducedTerm("bonds()", NUMBER, [...sides[0].reads, ...sides[1].reads], () => {
      const [one, two] = sides.map((side) => side.evaluate());
      let total = 0;
      byBonds.forEach((cell, other, bonds) => {
        if (other < cell && ((one[cell] && two[other]) || (two[cell] && one[other]))) total += bonds;
      });
      return total;
    });
  });

  const faceSize = lattice.grid.voxelVolume / lattice.spacing;
  const evaluateTargets = compileLoop([potts.targetSites]);
  const fromFullness =
    (measure: (fullness: number) => number) =>
    (out: Float64Array): void => {
      evaluateTargets(potts.all(), out);
      for (const entity of potts.all()) out[entity] = measure(lattice.cells.sites[entity] / out[entity]);
    };
  return {
    forEachContact: (visit) =>
      byFaces.forEach((cell, other, faces) => {
        if (other < cell && other > walls.last) visit(other, cell, faces * faceSize);
      }),
    measures: {
      pressure: fromFullness((fullness) => Math.max(0, 1 - fullness)),
      free_area: fromFullness((fullness) => Math.min(1, fullness)),
      free_rim(out): void {
        byBonds.forEach((cell, other, bonds) => {
          if (other === MEDIUM) out[cell] = bonds / countPerimeter(potts, cell);
        });
      },
    },
  };
}
