/** The import rules of docs/architecture.md. */
const nodeOnly =
  "^(src/cli|src/io/files|src/studies/executors|scripts/|entry/(cli|command|load-command|supervised|installation|node|task|worker)|viewer/vite.config)";
/** These turn the contents of files into data, for any part of the model. */
const readers = "^src/io/(text.ts|readers/)";

module.exports = {
  forbidden: [
    {
      name: "engine-knows-no-biology",
      severity: "error",
      from: { path: "^src/" },
      to: { path: "^(components|systems|scenarios|viewer|entry)/" },
    },
    {
      name: "components-are-data",
      severity: "error",
      from: { path: "^components/" },
      to: { path: "^(systems|scenarios|viewer|entry|src/(?!core/))" },
    },
    {
      name: "systems-stand-on-the-model",
      severity: "error",
      from: { path: "^systems/" },
      to: { path: "^(scenarios|viewer|entry|src/(cli|io|studies))/", pathNot: readers },
    },
    {
      name: "core-is-lowest",
      severity: "error",
      from: { path: "^src/core/" },
      to: { path: "^src/(?!core/)" },
    },
    {
      name: "numerics-and-expressions-stand-on-core",
      severity: "error",
      from: { path: "^src/(expr|numerics)/" },
      to: { path: "^src/(model|studies|io|cli)/" },
    },
    {
      name: "model-knows-no-files",
      severity: "error",
      from: { path: "^src/model/" },
      to: { path: "^src/(studies|io|cli)/", pathNot: readers },
    },
    {
      name: "readers-know-no-model",
      severity: "error",
      from: { path: readers },
      to: { path: "^src/(model|studies|io|cli)/", pathNot: readers },
    },
    {
      name: "runs-in-a-browser",
      severity: "error",
      from: { pathNot: nodeOnly },
      to: { dependencyTypes: ["core"] },
    },
    { name: "node-code-stays-apart", severity: "error", from: { pathNot: nodeOnly }, to: { path: nodeOnly } },
    {
      name: "headless-loads-no-viewer",
      severity: "error",
      from: { pathNot: "^viewer/" },
      to: { path: "^viewer/" },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    exclude: { path: "^src/numerics/assembly/" },
    tsPreCompilationDeps: true,
  },
};
