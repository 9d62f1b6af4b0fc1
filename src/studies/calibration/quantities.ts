import { observablesAmong } from "../../model/series.ts";
import type { Simulation } from "../../model/simulation.ts";

/** Something of a model that a column of data can stand for. */
export interface Quantity {
  role: "time" | "observable" | "field" | "axis" | "parameter" | "replicate" | "experiment" | "sd";
  name: string;
  unit: string;
  /** For a standard deviation, the output that it belongs to. */
  of?: string;
  /** For an axis. */
  extent?: [number, number];
}

/** One number of the data, in the model's units. */
export interface Measurement {
  output: Quantity;
  value: number;
  sd?: number;
  /** Absent if it is read at the end of the run. */
  time?: number;
  position?: readonly number[];
  /** The values of parameters at which it was taken. */
  conditions: Readonly<Record<string, number>>;
  replicate?: string;
  experiment?: string;
}

/** Where names are shared, the first is meant. */
export function quantitiesOf(sample: Simulation): Quantity[] {
  const { domain, units } = sample.model;
  const fields = sample.frame().layers.filter((layer) => layer.kind === "field");
  const axes = domain?.meanings.slice(0, domain.dimensions).map(({ name, dimension }, axis): Quantity => {
    const extent: [number, number] = [domain.origin[axis], domain.origin[axis] + domain.size[axis]];
    return { role: "axis", name, unit: units.label(dimension), ...(!domain.moving && { extent }) };
  });
  const inRole =
    (role: Quantity["role"]) =>
    ({ name, unit }: { name: string; unit: string }): Quantity => ({ role, name, unit });
  return [
    inRole("time")(sample.columns[0]),
    ...observablesAmong(sample.columns).map(inRole("observable")),
    ...(axes ?? []),
    ...(domain ? fields.map(inRole("field")) : []),
    ...sample.parameters().map(inRole("parameter")),
    { role: "replicate", name: "replicate", unit: "" },
    { role: "experiment", name: "experiment", unit: "" },
  ];
}

export function isOutput({ role }: Quantity): boolean {
  return role === "observable" || role === "field";
}
