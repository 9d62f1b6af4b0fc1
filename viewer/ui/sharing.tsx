import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { seriesCsv } from "../../src/io/csv.ts";
import type { Easel } from "../drawing/easel.ts";
import { canBeOpened, fragmentFor } from "../link.ts";
import { LiveRun } from "../runs/live-run.ts";
import { type Run, sleep } from "../runs/run.ts";
import { Button, Menu } from "./controls.tsx";
import { drawFigure } from "./figure.ts";

export function Share({ run }: { run: LiveRun }): JSX.Element {
  const done = useSignal<string | undefined>(undefined);
  const share = async (): Promise<void> => {
    done.value = await copyLink(fragmentFor(run.setup.value));
    await sleep(3000);
    done.value = undefined;
  };
  return <Button icon={done.value ? "check" : "link"} label={done.value ?? "Copy link"} onClick={share} />;
}

/** Returns what to tell the user. */
async function copyLink(fragment: string): Promise<string> {
  if (!canBeOpened(fragment)) return "Too large for a link: download the run";
  history.replaceState(null, "", fragment);
  try {
    await navigator.clipboard.writeText(location.href);
    return "Link copied";
  } catch {
    return "The link is in the address bar";
  }
}

export function Downloads({ run, easel }: { run: Run; easel: Easel }): JSX.Element {
  const stem =
    run.description.value?.name.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-|-$/g, "") || "scenario";
  const item = (label: string, detail: string, file: string, make: () => Promise<BlobPart>): JSX.Element => (
    <button type="button" class="item" onClick={async () => save(file, await make())}>
      <b>{label}</b>
      <small>{detail}</small>
    </button>
  );
  const yaml = `${stem}.yaml`;
  return (
    <Menu label="Download" icon="download">
      {item("Picture", "PNG of this view, with its key", `${stem}.png`, () => drawFigure(run, easel))}
      {item("Series", "CSV of the observables", `${stem}.csv`, async () => seriesCsv(run.series.value))}
      {item("Scenario", "YAML, as it is written", yaml, async () => run.text.value)}
      {run instanceof LiveRun &&
        item(
          "This run",
          "YAML with your changes; repeats it exactly",
          `${stem}-run.yaml`,
          async () => (await run.replayable(`${stem}-run.yaml`)) ?? "",
        )}
    </Menu>
  );
}

async function save(file: string, contents: BlobPart): Promise<void> {
  const href = URL.createObjectURL(new Blob([contents]));
  Object.assign(document.createElement("a"), { href, download: file }).click();
  await sleep(10_000);
  URL.revokeObjectURL(href);
}
