import { RunError } from "../../src/core/errors.ts";
import { LENGTH, power, quotient, RATE } from "../../src/expr/dimension.ts";
import { fail, placeText } from "../../src/model/settings.ts";
import { Spot } from "../../src/numerics/layer/strip.ts";
import { compileAssignments } from "../cells/assignment.ts";
import type { Cells } from "../cells/cells.ts";
import { POPULATION } from "../cells/population.ts";
import type { CellType } from "../cells/types.ts";
import { Mixture } from "../placement/mixture.ts";
import type { Region } from "./region.ts";
import type { RecruitmentSettings } from "./schema.ts";

const MOST_ARRIVALS = 1_000_000;

/**
 * Lets cells enter a layer through its wall, as a Poisson process, by the trapezium rule. Those of the flux at a tick's
 * start come before the cells change state and move, and those of the flux at its end after. So on average they have
 * lived for half of the tick.
 */
export function scheduleRecruitment(
  region: Region,
  cells: Cells,
  residents: readonly CellType[],
  settings: RecruitmentSettings,
  name: string,
): void {
  const { model, domain, strip, faces } = region;
  const state = new Mixture(cells, settings).first;
  if (!residents.includes(state.type))
    fail(settings, `${state.type.name} does not live here: give that type "layer: ${region.name}"`, "key");
  const flux = region.read(
    settings.flux,
    quotient(RATE, power(LENGTH, domain.volumeAxes - 1)),
    "low",
    "zero or more",
  );
  const assign = compileAssignments(cells, state.type, settings.set);
  const population = model.need(POPULATION);
  const random = model.world.random(name);
  const { stations, weights } = strip.curve;
  const spot = new Spot();

  const admit = (station: number): void => {
    strip.locateStation(station, spot);
    population.place(state, ...strip.point(station, strip.heightAt(spot)), 0, (entity) => {
      assign()(entity);
      return true;
    });
  };

  /** By node, the mean number that arrive in half a tick. */
  const means = new Float64Array(strip.nodes);
  const findMeans = (dt: number): void => {
    const { first } = faces.sides.low;
    means.set(flux().map((perArea, node) => (perArea * faces.area[first + node] * dt) / 2));
    if (2 * means.reduce((sum, mean) => sum + mean) > MOST_ARRIVALS)
      throw new RunError(`${placeText(settings.flux)}: this brings over ${MOST_ARRIVALS} cells in a tick`);
  };

  // The gaps between arrivals along the running sum of the means are exponential.
  const draw = (): void => {
    let gap = random.exponential();
    for (const [node, mean] of means.entries()) {
      const start = (stations[Math.max(node - 1, 0)] + stations[node]) / 2;
      for (; gap < mean; gap += random.exponential()) admit(start + (gap / mean) * weights[node]);
      gap -= mean;
    }
  };

  model.schedule({ name: `${name}/flux`, phase: "sources", advance: findMeans });
  model.schedule({ name: `${name}/early`, phase: "states", advance: draw });
  model.schedule({
    name: `${name}/late`,
    phase: "supply",
    advance(dt) {
      model.world.clock.time += dt;
      findMeans(dt);
      draw();
    },
  });
}
