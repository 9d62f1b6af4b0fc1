import { existsSync, readdirSync } from "node:fs";
import { beforeEach, expect, onTestFinished, test } from "vitest";
import { CULL, workspace } from "../support.ts";
import { needCluster, queue, slurm, study, until } from "./support.ts";

beforeEach(needCluster);

const SIX = "ensemble --replicates=6";

test("a study larger than the array limit leaves the same files as a local one, whatever the names", async () => {
  const odd = `a b'c"d $HOME $(touch hacked) \`touch hacked\`\n#SBATCH --hold\n%j;é`;
  const { start, locally, contents, cwd, begun } = study(`${odd}.mjs`);
  const line = "ensemble --replicates=600 --vary=k";
  const flags = [
    "--partition=main",
    "--account=$(touch hacked) lab",
    "--time-limit=7",
    "--sbatch=--comment=it's $x",
  ];
  const run = start([...line.split(" "), "--executor=slurm", "--max-tasks=6", `--out=${odd}\\`, ...flags]);

  expect(await run.ended).toMatchObject({ status: 0 });
  const local = await locally(line);
  expect(local["runs.csv"].trim().split("\n")).toHaveLength(601);
  expect(contents(`${odd}\\`)).toEqual(local);
  expect(begun()).toHaveLength(600);
  expect(readdirSync(cwd)).not.toContain("hacked");

  const ours = [await run.ours(), "--states=all"];
  expect(slurm("scontrol", "show", "config")).toMatch(/^MaxArraySize += 4$/m);
  expect(queue("%K", ...ours).sort()).toEqual(["0", "0", "1", "1", "2", "3"]);
  expect(new Set(queue("%P|%a|%l|%k", ...ours))).toEqual(new Set(["main|$(touch hacked) lab|7:00|it's $x"]));
});

test("a cancelled task is retried", async () => {
  const { onCluster, locally, contents, begun, put, remove } = study();
  put("hold");
  const run = onCluster(SIX, ["--max-tasks=2"]);
  const [held] = (await until(() => begun().find(([, seed]) => seed === "1"))) as string[];
  const [task] = queue("%A %i", await run.ours()).flatMap((row) =>
    row.startsWith(`${held} `) ? row.split(" ")[1] : [],
  );
  slurm("scancel", task);
  await until(() => run.told().includes("submitted again"));
  remove("hold");

  const { status, stderr } = await run.ended;
  expect(status).toBe(0);
  expect(stderr).toContain(`task ${task} ended as CANCELLED after 0 of its 3 runs`);
  expect(begun()).toHaveLength(7);
  expect(contents("cluster")).toEqual(await locally(SIX));
});

test("an interrupt cancels our jobs and no others, and the same command goes on from the finished runs", async () => {
  const stranger = slurm("sbatch", "--parsable", "--output=/dev/null", "--wrap=sleep 100");
  onTestFinished(() => void slurm("scancel", stranger));
  const { onCluster, start, locally, contents, begun, put, remove } = study();
  const neighbour = start([...SIX.split(" "), "--executor=slurm", "--partition=closed", "--out=neighbour"]);
  put("hold");
  // Variables such as this must not hide our jobs from us.
  const run = onCluster(SIX, ["--max-tasks=2"], { SCANCEL_PARTITION: "closed", SQUEUE_PARTITION: "closed" });
  const ours = await run.ours();
  await until(() => begun().length === 4 && queue("%i", ours).length === 1);
  await until(() => neighbour.told().includes("waiting for this reason: PartitionDown"));

  run.child.kill("SIGINT");
  expect(await run.ended).toMatchObject({ status: 130 });
  await until(() => queue("%i", ours).length === 0);
  expect(queue("%T", ours, "--states=all").sort()).toEqual(["CANCELLED", "COMPLETED"]);
  expect(queue("%T", `--jobs=${stranger}`)).toEqual(["RUNNING"]);
  expect(queue("%T", await neighbour.ours())).toEqual(Array(6).fill("PENDING"));

  remove("hold");
  remove("begun");
  expect(await onCluster(SIX, ["--max-tasks=1"]).ended).toMatchObject({ status: 0 });
  expect(begun()).toHaveLength(3);
  expect(contents("cluster")).toEqual(await locally(SIX));
});

test("the tasks of a command that was killed are cancelled by the next", async () => {
  const { onCluster, begun } = study();
  const killed = onCluster(SIX, ["--partition=closed"]);
  const ours = await killed.ours();
  await until(() => queue("%i", ours).length === 6);
  killed.child.kill("SIGKILL");
  await killed.ended;

  const { status, stderr } = await onCluster(SIX, ["--max-tasks=1", "--threads=2"]).ended;
  expect(status).toBe(0);
  expect(stderr).toContain("that an earlier command left in the queue");
  expect(queue("%i", ours, "--partition=closed")).toEqual([]);
  expect(queue("%C", ours, "--partition=main", "--states=all")).toEqual(["2"]);
  expect(begun()).toHaveLength(6);
});

test("a run that ends its task every time stops the study, and is named", async () => {
  const { onCluster, begun, put, path } = study();
  put("crash");
  const { status, stderr } = await onCluster(SIX, ["--max-tasks=1"]).ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /3 tasks in a row did not finish the run with --seed 1: .*FAILED \(RangeError: the witness gives up\)/,
  );
  expect(begun()).toHaveLength(3);
  expect(existsSync(path("cluster/summary.json"))).toBe(false);
});

test("a limit on submitted jobs and a silent controller are waited out", async () => {
  const { onCluster, wrapping, begun } = study();
  const env = wrapping({
    sbatch: `case "$*" in *--array=0-[1-9]*) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1;; esac
      if mkdir silent 2>/dev/null; then echo "sbatch: error: Socket timed out on send/recv operation" >&2; exit 1; fi
      real "$@"`,
  });
  const { status, stderr } = await onCluster(SIX, ["--max-tasks=2"], env).ended;
  expect(status).toBe(0);
  expect(stderr).toContain("waiting to try again after sbatch: Socket timed out");
  expect(begun()).toHaveLength(6);
});

test("verify runs on a cluster that has no arrays", async () => {
  const { onCluster, wrapping, locally, contents } = study();
  const run = onCluster("verify", ["--max-tasks=1"], wrapping({ scontrol: "echo 'MaxArraySize = 0'" }));
  expect(await run.ended).toMatchObject({ status: 0 });
  expect(queue("%K", await run.ours(), "--states=all")).toEqual(["N/A"]);
  expect(contents("cluster")).toEqual(await locally("verify"));
});

test("what Slurm refuses is bad input, in its own words", async () => {
  const { status, stderr } = await study().onCluster(SIX, ["--time-limit=2-00"]).ended;
  expect(status).toBe(2);
  expect(stderr).toMatch(/sbatch refused the job: .*time limit is invalid/);
});

test("a search by evolution sends each generation to the cluster, and leaves the same files as a local one", () => {
  const { intima, contents } = workspace({ "cull.yaml": CULL });
  const line = "optimize cull.yaml --seed=3 --iterations=2 --no-report";
  expect(intima(`${line} --executor=slurm --max-tasks=1 --out=cluster`).stdout).toContain("2 generations");
  intima(`${line} --threads=1 --out=local`);
  expect(contents("cluster")).toEqual(contents("local"));
});
