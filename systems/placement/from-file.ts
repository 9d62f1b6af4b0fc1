import { InputError } from "../../src/core/errors.ts";
import type { FileName } from "../../src/model/files.ts";
import { blame, fail } from "../../src/model/settings.ts";
import { compileAssignments } from "../cells/assignment.ts";
import { ballRadius, ballVolume } from "../cells/ball.ts";
import type { Cells } from "../cells/cells.ts";
import { confine } from "../cells/confine.ts";
import type { Population } from "../cells/population.ts";
import type { CellType } from "../cells/types.ts";
import { type Arrival, readArrivals } from "./arrivals.ts";
import { FileNames } from "./file-names.ts";
import type { PlacementSettings } from "./schema.ts";
import { allowedRegion } from "./sites.ts";

/** Checks the cells of a file, and returns the action that places them. */
export function planFile(
  cells: Cells,
  population: Population,
  settings: PlacementSettings,
  file: FileName,
): () => void {
  const { model, domain } = cells;
  refuseOtherWays(settings);
  const names = new FileNames(cells, settings);
  const region = allowedRegion(model, domain, settings);
  const lattice = cells.states.map((state) => cells.bodyOf(state).lattice).find((grid) => grid);
  const { list, length } = blame(file, () => readArrivals(cells, file, settings, lattice));
  const setRadius = (entity: number, radius: number): void =>
    cells.setVolume(entity, ballVolume(radius, domain.volumeAxes));

  /** What the file says of a cell besides its place. A volume is that of a ball, also in a plane. */
  const valuesOf = ({ label, values, radius }: Arrival, type: CellType): ((entity: number) => void)[] => {
    const stores = [...values].flatMap(([column, value]) => {
      const target = names.targetOf(column, type, label);
      if (!target) return [];
      if (target !== "volume")
        return (entity: number) => void target.column().fill(value, entity, entity + 1);
      if (!(value > 0)) throw new InputError(`${label} has a volume of ${value}`);
      return (entity: number) => setRadius(entity, length * ballRadius(value, 3));
    });
    return radius && settings.size === "drawn" ? [(entity) => setRadius(entity, radius), ...stores] : stores;
  };

  const planned = blame(file, () =>
    list.flatMap((arrival) => {
      const { label, point, sites } = arrival;
      const state = names.stateOf(arrival.type, label);
      const stores = valuesOf(arrival, state.type);
      const isInside = region.contains(...point);
      if (settings.region && !isInside) return [];
      if (!isInside && !(sites && cells.bodyOf(state).placeOn)) {
        const place = point.slice(0, domain.dimensions).join(", ");
        const advice = 'give the domain an "origin", or leave such cells out with a "region"';
        throw new InputError(`${label} lies outside the domain, at (${place}): ${advice}`);
      }
      return { label, point, sites, state, stores };
    }),
  );
  names.refuseIdle();
  const setters = new Map(
    [...names.types].map((type) => [type, compileAssignments(cells, type, settings.set, "start")]),
  );

  return () => {
    cells.entities.reserve(planned.length);
    for (const { label, point, sites, state, stores } of planned) {
      const body = cells.bodyOf(state);
      const adjust = (entity: number): boolean => {
        for (const store of stores) store(entity);
        setters.get(state.type)?.()(entity);
        return true;
      };
      const occupy = (entity: number): boolean =>
        sites && body.placeOn ? body.placeOn(entity, sites) : confine(cells, entity) && body.place(entity);
      if (population.place(state, ...point, adjust, occupy) === undefined)
        fail(file, `${label} does not fit: a wall or another cell is in its way`);
    }
  };
}

function refuseOtherWays(settings: PlacementSettings): void {
  const other = (["at", "count", "density", "lattice", "spacing"] as const).find((key) => settings[key]);
  if (other)
    fail([settings, other], `"file" gives the places already, so "${other}" has nothing to do`, "key");
  const weighted = (["type", "state"] as const).find((key) => typeof settings[key] === "object");
  if (weighted) fail([settings, weighted], `with "file", "${weighted}" is one name`);
  if (settings.type && settings.types)
    fail([settings, "types"], 'give one "type" for all, or "types", not both', "key");
}
