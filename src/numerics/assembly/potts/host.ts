// Functions that the host supplies.
// biome-ignore-all lint/style/useConst: the host sets these variables

export let hasHostChange: bool = false;
export let hasHostNotice: bool = false;

/** What a copy adds to the terms that are not in the kernel. */
export declare function hostChange(site: i32, source: i32, gainer: i32, loser: i32): f64;

/** Tells the terms that a site is about to change hands. */
export declare function hostNotice(site: i32, source: i32, gainer: i32, loser: i32): void;

export declare function log(x: f64): f64;
