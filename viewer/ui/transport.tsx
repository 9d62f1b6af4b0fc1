import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { quantityText } from "../../src/io/pictures/wording.ts";
import { LiveRun } from "../runs/live-run.ts";
import { Replay } from "../runs/replay.ts";
import type { Run } from "../runs/run.ts";
import { Button, Choice, NumberField } from "./controls.tsx";

const SPEEDS = [
  [0.1, "0.1×"],
  [0.3, "0.3×"],
  [1, "1×"],
  [3, "3×"],
  [10, "10×"],
  [Number.POSITIVE_INFINITY, "max"],
] as const;

export function Transport({ run }: { run: Run }): JSX.Element {
  const playing = run.playing.value;
  const setSpeed = (speed: number): void => {
    run.speed.value = speed;
  };
  return (
    <section class="panel transport" aria-label="Playback">
      <Button
        kind="primary"
        icon={playing ? "pause" : "play"}
        label={playing ? "Pause" : "Play"}
        onClick={() => run.toggle()}
      />
      <Button
        kind="bare"
        icon="step"
        label="Step"
        disabled={run instanceof LiveRun && run.finished}
        onClick={() => run.step()}
      />
      <Button kind="bare" icon="reset" label="Reset" onClick={() => run.reset()} />
      <Clock run={run} />
      <Choice label="Speed" value={run.speed.value} options={SPEEDS} onChange={setSpeed} />
      {run instanceof LiveRun && <Seed run={run} />}
      {run.warnings.value.map((warning) => (
        <p key={warning} class="caution" role="status">
          {warning}
        </p>
      ))}
    </section>
  );
}

function Clock({ run }: { run: Run }): JSX.Element {
  const { name, end, units } = run.stage.value;
  const time = quantityText(run.stageTime, units.time);
  const status = useComputed(() => {
    if (run instanceof LiveRun && run.starting.value) return "restarting…";
    return run.outcome.value === "running" ? "" : run.outcome.value;
  });
  return (
    <div class="clock">
      <p>
        {name && <b class="stage-name">{name}</b>}
        <span class="time" role="timer" data-time={run.time.value}>
          {time}
        </span>
        <span class="end">of {quantityText(end, units.time)}</span>
        <output>{status}</output>
      </p>
      {run instanceof Replay ? (
        <input
          type="range"
          aria-label="Timeline"
          aria-valuetext={`${name} ${time}`.trim()}
          max={run.times.value.length - 1}
          value={run.position.value}
          onInput={({ currentTarget }) => run.scrub(currentTarget.valueAsNumber)}
        />
      ) : (
        <progress aria-label="Progress" max={end || 1} value={run.stageTime} />
      )}
    </div>
  );
}

function Seed({ run }: { run: LiveRun }): JSX.Element {
  return (
    <div class="choice seed">
      <span>Seed</span>
      <NumberField
        label="Seed"
        value={String(run.setup.value.seed)}
        onChange={(seed) => run.restart({ seed })}
      />
      <Button kind="bare" icon="dice" label="New seed" onClick={() => run.restart({ seed: undefined })} />
    </div>
  );
}
