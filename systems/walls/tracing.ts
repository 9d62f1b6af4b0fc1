import { pointText } from "../../src/core/errors.ts";
import { LENGTH, NUMBER } from "../../src/expr/dimension.ts";
import type { Model } from "../../src/model/model.ts";
import { type Expression, fail } from "../../src/model/settings.ts";
import type { Mesh } from "../../src/numerics/flow/mesh.ts";
import { WallCurve } from "../../src/numerics/flow/moving/curve.ts";
import type { Pair } from "../../src/numerics/flow/options.ts";
import type { Region } from "../../src/numerics/geometry.ts";
import type { WallSettings } from "./schema.ts";

const LEAST_NODES = 3;
const MOST_NODES = 100_000;

/** Finds a wall's nodes: the points at which perpendiculars from its line leave the lumen. */
export function traceWall(model: Model, mesh: Mesh, lumen: Region, settings: WallSettings): WallCurve {
  const end = (written: Expression[] | undefined, otherwise: Pair): Pair => {
    if (!written) return otherwise;
    const [x, y] = written.map((coordinate) => model.constant(coordinate, LENGTH));
    return isInBox(mesh, x, y) ? [x, y] : fail(written, `${pointText(x, y)} lies outside the domain`);
  };
  const from = end(settings.from, [mesh.x.start, mesh.y.start]);
  const to = end(settings.to, [mesh.x.end, mesh.y.start]);
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const length = Math.sqrt(dx * dx + dy * dy);
  if (length === 0) fail(settings, '"from" and "to" are the same point', "key");

  const along: Pair = [dx / length, dy / length];
  const outward: Pair = settings.side === "right" ? [along[1], -along[0]] : [-along[1], along[0]];
  const count = settings.nodes && model.constant(settings.nodes, NUMBER, { must: "positive whole" });
  if (count && count > MOST_NODES) fail([settings, "nodes"], `a wall may have at most ${MOST_NODES} nodes`);
  const stations = count ? evenStations(length, count) : gridStations(mesh, from, along, length);
  if (stations.length < LEAST_NODES)
    fail(settings, `a wall needs at least ${LEAST_NODES} nodes, but this has ${stations.length}`, "key");

  const curve = new WallCurve(from, along, outward, stations, new Float64Array(stations.length));
  const stride = finestWidth(mesh) / 2;
  curve.rest.set(stations.map((station) => heightOfEdge(curve, station, stride, mesh, lumen, settings)));
  return curve;
}

function evenStations(length: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, k) => (length * k) / (count - 1));
}

/** Along an axis, the lines of the mesh; on a slant, about as many. */
function gridStations(mesh: Mesh, from: Pair, along: Pair, length: number): Float64Array {
  const axis = Math.abs(along[0]) >= Math.abs(along[1]) ? 0 : 1;
  const lines = mesh.axes[axis];
  const clearOfEnds = (station: number, edge: number): boolean => {
    const margin = lines.widths[Math.min(edge, lines.cells - 1)] / 2;
    return station > margin && station < length - margin;
  };
  const inner = lines.edges.map((edge) => (edge - from[axis]) / along[axis]).filter(clearOfEnds);
  if (along[1 - axis] !== 0) return evenStations(length, inner.length + 2);
  return Float64Array.from([0, ...inner.sort(), length]);
}

function heightOfEdge(
  curve: WallCurve,
  station: number,
  stride: number,
  mesh: Mesh,
  lumen: Region,
  settings: WallSettings,
): number {
  const at = (height: number): Pair => [
    curve.coordinate(0, station, height),
    curve.coordinate(1, station, height),
  ];
  const isWet = (height: number): boolean => lumen.contains(...at(height), 0);
  if (!isWet(stride))
    fail(
      settings,
      `the line must run through the lumen, but at ${pointText(...at(0))} it does not: set "from" and "to"`,
      "key",
    );

  let wet = stride;
  while (isInBox(mesh, ...at(wet)) && isWet(wet + stride)) wet += stride;
  let dry = wet + stride;
  for (let halving = 0; halving < 52; halving++) {
    const middle = (wet + dry) / 2;
    if (isWet(middle)) wet = middle;
    else dry = middle;
  }

  if (!isInBox(mesh, ...at(wet + stride / 2))) {
    fail(
      settings,
      `to the ${settings.side ?? "left"} of ${pointText(...at(0))} the lumen reaches the side of the domain: ` +
        "a wall must lie inside the domain, with room to move",
      "key",
    );
  }
  return wet;
}

function finestWidth({ axes }: Mesh): number {
  return Math.min(...axes.map(({ widths }) => widths.reduce((least, width) => Math.min(least, width))));
}

function isInBox({ axes }: Mesh, ...point: Pair): boolean {
  return axes.every(
    ({ start, end }, axis) => Math.abs((point[axis] - start) / (end - start) - 0.5) <= 0.5 + 1e-9,
  );
}
