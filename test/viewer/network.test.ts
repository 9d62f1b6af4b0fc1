import { expect } from "vitest";
import { press } from "../../scripts/chromium.ts";
import { colourTable } from "../../src/io/pictures/colours.ts";
import { workspace } from "../cli/support.ts";
import { coloursOn, eventually, painted, test, view, visit } from "./support.ts";

const MODEL = `format: 1
units: { length: cm, time: s, pressure: kPa }
tables: { Q: { file: inflow.csv } }
time: { step: 0.01, end: 1 }
network:
  { file: vessels.csv, density: 1 g/mL, viscosity: 4 mPa s, modulus: 500, thickness: 0.1, cell_length: 1,
    initial_pressure: z, initial_flow: Q(0), inlet: { flow: Q(t) }, outlet: non-reflecting }
`;

test("a network is drawn from its files and inspected, and its link needs no files", async () => {
  const { cwd } = workspace({
    "model.yaml": MODEL,
    "inflow.csv": "t,Q\n0,7\n1,9\n",
    "vessels.csv": "name,from,to,length,radius\nmine,1,2,21,1\n",
    "other.csv": "name,from,to,length,radius\nfemoral,1,2,21,1\n",
  });
  const page = await visit(await view(cwd, "model.yaml", "--file", "vessels.csv=other.csv"));
  const inspected = async () => {
    await painted(page, 0);
    await page.locator(".stage canvas").click();
    const text = () => page.getByLabel("Inspector", { exact: true }).innerText();
    await eventually(text).toMatch(
      /femoral\s+at z = 10.5 cm\s+network.pressure\s+10.5 kPa\s+network.flow\s+7 /,
    );
  };

  await painted(page, 0);
  const shown = await coloursOn(page);
  expect(colourTable("viridis").filter((colour) => shown[String(colour)] > 100).length).toBeGreaterThan(15);
  await inspected();

  await press(page, "Copy link");
  await page.route("**/opening.json", (route) => route.fulfill({ body: "{}" }));
  await page.reload();
  await inspected();
});
