// Compiles each AssemblyScript file in src/numerics/assembly to a module that holds its WebAssembly as text.
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const sources = "src/numerics/assembly";
const targets = "src/numerics/compiled";
const flags = [
  ...["-O3", "--noAssert", "--runtime", "stub", "--enable", "simd,threads", "--use", "abort="],
  ...[
    "--importMemory",
    "--noExportMemory",
    "--sharedMemory",
    "--initialMemory",
    "1",
    "--maximumMemory",
    "65536",
  ],
];

mkdirSync(targets, { recursive: true });
for (const file of readdirSync(sources).filter((name) => name.endsWith(".ts"))) {
  let binary;
  const { error, stderr } = await asc.main([`${sources}/${file}`, "--outFile", "kernel.wasm", ...flags], {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) {
    console.error(stderr.toString());
    process.exit(1);
  }
  const text = Buffer.from(binary).toString("base64");
  writeFileSync(
    `${targets}/${file}`,
    `// Built from ${sources}/${file}.\nexport const wasm: string = "${text}";\n`,
  );
}
