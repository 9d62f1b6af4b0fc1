import { useSignal, useSignalEffect } from "@preact/signals";
import type { JSX } from "preact";
import { numberText, quantityText, unitText } from "../../src/io/pictures/wording.ts";
import type { ParameterInfo } from "../../src/model/parameters.ts";
import { LiveRun } from "../runs/live-run.ts";
import type { Run } from "../runs/run.ts";
import { Button, NumberField } from "./controls.tsx";

const NOTCHES = 200;

export function Parameters({ run }: { run: Run }): JSX.Element {
  const all = run.parameters.value.filter(({ effect }) => effect !== "none");
  if (!(run instanceof LiveRun)) return <Recorded parameters={all} />;
  const ranged = all.filter(({ range }) => range);
  const others = all.filter(({ range }) => !range);
  const rows = (list: ParameterInfo[]): JSX.Element[] =>
    list.map((parameter) => <Parameter key={parameter.name} run={run} {...parameter} />);
  const group = (effect: string, title: string): JSX.Element | false =>
    ranged.some((parameter) => parameter.effect === effect) && (
      <section>
        <h2>{title}</h2>
        {rows(ranged.filter((parameter) => parameter.effect === effect))}
      </section>
    );
  const { overrides } = run.setup.value;
  return (
    <>
      {group("live", run.finished ? "Change to run again" : "Change while it runs")}
      {group("restart", "These restart the run")}
      {others.length > 0 && (
        <details open={ranged.length === 0}>
          <summary class="more">
            {ranged.length > 0 ? `More parameters (${others.length})` : "Parameters"}
          </summary>
          {rows(others)}
        </details>
      )}
      {Object.keys(overrides.set ?? {}).length > 0 && (
        <Button
          icon="reset"
          label="Restore the scenario's values"
          onClick={() => run.restart({ overrides: { ...overrides, set: {} } })}
        />
      )}
    </>
  );
}

function Parameter({
  run,
  name,
  value,
  unit,
  range,
  about,
  effect,
}: ParameterInfo & { run: LiveRun }): JSX.Element {
  /** Where the slider is held, until a restart takes that value up. */
  const held = useSignal<number | undefined>(undefined);
  useSignalEffect(() => {
    if (!run.starting.value) held.value = undefined;
  });
  const pending = run.pending.value;
  const shown = held.value ?? (Object.hasOwn(pending, name) ? pending[name] : value);
  const commit = (given: number): void => {
    held.value = run.canSteer(name) ? undefined : given;
    run.setParameter(name, given);
  };
  const drag = (given: number): void => {
    if (run.canSteer(name)) commit(given);
    else held.value = given;
  };
  const slider = range && sliderScale(range);
  return (
    <div class="parameter">
      <div class="entry">
        <span class="meaning">
          {about} <code>{name}</code>
          {!range && effect === "restart" && <small>restarts</small>}
        </span>
        <NumberField label={`${name} value`} value={numberText(shown, 7)} onChange={commit} />
        <span class="unit">{unitText(unit)}</span>
      </div>
      {slider && (
        <input
          type="range"
          aria-label={name}
          aria-valuetext={quantityText(shown, unit)}
          max={NOTCHES}
          value={slider.notchOf(shown)}
          onInput={({ currentTarget }) => drag(slider.valueAt(currentTarget.valueAsNumber))}
          onChange={() => held.value !== undefined && commit(held.value)}
        />
      )}
    </div>
  );
}

interface SliderScale {
  notchOf(value: number): number;
  valueAt(notch: number): number;
}

/** Logarithmic if the range spans two decades. Values have just the digits that tell one notch from the next. */
function sliderScale([low, high]: readonly [number, number]): SliderScale {
  const [warp, unwarp] = low > 0 && high >= 100 * low ? [Math.log, Math.exp] : [Number, Number];
  const exact = (notch: number): number => unwarp(warp(low) + (notch / NOTCHES) * (warp(high) - warp(low)));
  return {
    notchOf: (value) =>
      Math.round((NOTCHES * (warp(Math.max(low, value)) - warp(low))) / (warp(high) - warp(low))),
    valueAt(notch): number {
      const digit = Math.floor(Math.log10(exact(notch + 1) - exact(notch)));
      const rounded = Number(`${Math.round(exact(notch) / 10 ** digit)}e${digit}`);
      return Math.min(high, Math.max(low, rounded));
    },
  };
}

function Recorded({ parameters }: { parameters: readonly ParameterInfo[] }): JSX.Element {
  return (
    <dl class="readings">
      {parameters.map(({ name, value, unit }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{quantityText(value, unit, 7)}</dd>
        </div>
      ))}
    </dl>
  );
}
