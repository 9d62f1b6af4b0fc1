/// <reference types="vite/client" />

declare module "virtual:library" {
  export interface LibraryScenario {
    name: string;
    subject: string;
    /** The first line of its `about`. */
    summary: string;
    text: string;
  }

  const library: readonly LibraryScenario[];
  export default library;
}
