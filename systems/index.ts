import type { System } from "../src/model/system.ts";

/** The systems that every scenario can use, in the order in which they are set up. */
export const builtInSystems: readonly System[] = [];
