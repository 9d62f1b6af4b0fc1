import type { ArrayKind, HeapArray } from "./heap.ts";

interface ArrayOfType {
  float64: Float64Array;
  int32: Int32Array;
  uint8: Uint8Array;
}

export type ColumnType = keyof ArrayOfType;
export type ComponentShape = Readonly<Record<string, ColumnType>>;

/** A named set of columns. It holds no data itself: each world keeps its own (`world.columns`). */
export interface Component<Shape extends ComponentShape = ComponentShape> {
  readonly name: string;
  readonly shape: Shape;
}

/**
 * A component's arrays, indexed by entity. The object lasts as long as its world, but its arrays are replaced when
 * the world grows: read them from the object again after `spawn` or `reserve`.
 */
export type Columns<Shape extends ComponentShape = ComponentShape> = {
  readonly [Key in keyof Shape]: ArrayOfType[Shape[Key]];
};

export const ARRAY_KINDS: Readonly<Record<ColumnType, ArrayKind<HeapArray>>> = {
  float64: Float64Array,
  int32: Int32Array,
  uint8: Uint8Array,
};

export function columnTypeOf(array: HeapArray): ColumnType {
  if (array instanceof Float64Array) return "float64";
  return array instanceof Int32Array ? "int32" : "uint8";
}

/** `defineComponent("damage", { dose: "float64" })`. With no columns it is a tag. */
export function defineComponent<const Shape extends ComponentShape>(
  name: string,
  shape: Shape,
): Component<Shape> {
  return { name, shape };
}
