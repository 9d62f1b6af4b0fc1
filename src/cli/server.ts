import { once } from "node:events";
import { open, realpath, stat } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { InputError } from "../core/errors.ts";
import { causeOf } from "../io/files/disk.ts";
import { OPENING_FILE, type Opening, REPLAY_FOLDER } from "../io/opening.ts";

export interface Site {
  /** The folder of the built viewer. */
  assets: string;
  /** Asked again at each load of the page, which so picks up an edited file. */
  opening(): Opening;
  /** The result folder to replay. */
  results?: string;
}

const LOOPBACK = "127.0.0.1";

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".webp": "image/webp",
  ".woff2": "font/woff2",
};

/** Serves a site to this computer alone. Port 0 is any free one. */
export async function serve(site: Site, port: number): Promise<Server> {
  const server = createServer((request, response) => {
    respond(site, request, response).catch(() =>
      response.headersSent ? response.destroy() : refuse(response, 404),
    );
  });
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    throw new InputError(`cannot listen on port ${port}: ${causeOf(error)}; choose another --port`);
  }
  return server;
}

export function urlOf(server: Server): string {
  return `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
}

async function respond(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  // A web page can point a name of its own at this address, and would then be allowed to read the answers.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(request.headers.host ?? "")) return refuse(response, 403);
  if (request.method !== "GET" && request.method !== "HEAD") return refuse(response, 405);
  const path = decodeURIComponent((request.url ?? "").split("?")[0]).slice(1) || "index.html";
  response.setHeader("x-content-type-options", "nosniff").setHeader("cache-control", "no-cache");
  // Only an isolated page may share memory between threads.
  response
    .setHeader("cross-origin-opener-policy", "same-origin")
    .setHeader("cross-origin-embedder-policy", "require-corp");
  if (path === OPENING_FILE) {
    const text = JSON.stringify(site.opening());
    response.setHeader("content-type", "application/json").end(text);
  } else if (site.results !== undefined && path.startsWith(`${REPLAY_FOLDER}/`)) {
    // Whatever a result folder holds is data, and never a page.
    await send(response, site.results, path.slice(REPLAY_FOLDER.length));
  } else await send(response, site.assets, path, TYPES[extname(path)]);
}

async function send(
  response: ServerResponse,
  folder: string,
  path: string,
  type = "application/octet-stream",
): Promise<void> {
  const file = await fileWithin(folder, path);
  if (file === undefined) return refuse(response, 404);
  const handle = await open(file);
  await pipeline(handle.createReadStream(), response.setHeader("content-type", type));
}

/** The real path of a plain file, if it lies within a folder once dots and links have been followed. */
export async function fileWithin(folder: string, path: string): Promise<string | undefined> {
  try {
    const [root, file] = await Promise.all([realpath(folder), realpath(join(folder, path))]);
    return file.startsWith(root + sep) && (await stat(file)).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

function refuse(response: ServerResponse, status: number): void {
  response.writeHead(status).end();
}
