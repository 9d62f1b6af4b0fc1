// The viewer's page imports this, and its security policy forbids the code that zod generates: keep schemas out.

export const MAP_NAMES = ["viridis", "magma", "cividis", "grey", "diverging"] as const;
export type MapName = (typeof MAP_NAMES)[number];

export const NO_FIELD = "none";

export interface ScaleChoice {
  map?: MapName;
  log?: boolean;
  range?: readonly [number, number];
}

/** How a scenario asks for its frames to be drawn. */
export interface OwnLook {
  field?: string;
  colourBy?: string;
  scales: Readonly<Record<string, ScaleChoice>>;
}
