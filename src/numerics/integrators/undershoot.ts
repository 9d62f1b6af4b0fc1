import { deepestDip } from "../vectors.ts";
import type { LargeSystem, Step } from "./system.ts";

/**
 * Keeps at or above zero the blocks whose equations do so. A block is repaired if it was not negative before the step,
 * is now below zero by no more than its limit, and would not fall any further from zero. What fills the
 * hollows is taken from the rest of the block in proportion, so its sum stays as it is.
 *
 * Returns false if such a block has fallen beyond its limit. A stiff step can slip onto a branch of solutions below
 * zero, which is smooth, so that no estimate of the error sees it.
 */
export function repairUndershoots(
  system: LargeSystem,
  step: Step,
  limitOf: (block: number) => number,
): boolean {
  const { y, next } = step;
  const suspects = [...system.blocks.entries()].filter(
    ([, block]) => deepestDip(next, block) > 0 && deepestDip(y, block) === 0,
  );
  if (suspects.length === 0) return true;

  const [raised, rates] = step.work;
  raised.set(next);
  for (const [, { start, end }] of suspects) for (let i = start; i < end; i++) if (next[i] < 0) raised[i] = 0;
  system.rates(step.t + step.h, raised, rates);

  for (const [k, { start, end, weights }] of suspects) {
    let lacking = 0;
    let held = 0;
    let isFalling = false;
    for (let i = start; i < end; i++) {
      const weight = weights?.[i - start] ?? 1;
      lacking += weight * (raised[i] - next[i]);
      held += weight * raised[i];
      if (next[i] < 0 && !(rates[i] >= 0)) isFalling = true;
    }
    if (isFalling) continue;
    if (deepestDip(next, { start, end }) > limitOf(k)) {
      // A block that has only just left zero has no scale to go by.
      if (limitOf(k) > 0) return false;
      continue;
    }
    step.journal?.noteRepair({ start, end, weights }, next);
    const kept = lacking < held ? 1 - lacking / held : 0;
    for (let i = start; i < end; i++) next[i] = kept * raised[i];
    if (lacking > held) system.noteUndershoot(k, lacking - held, next);
  }
  return true;
}
