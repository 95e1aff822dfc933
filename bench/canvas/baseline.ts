import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { build } from "esbuild";
import type { Design } from "../../lib/design/design";
import { typeLabel } from "../../lib/design/field-type";
import { packageFolder } from "../../lib/launch/folders.js";
import { draw } from "../../lib/layout/draw";
import type { PlainGraph } from "./plain-flow";

const PAGE =
  '<!doctype html><link rel="stylesheet" href="/plain-flow.css"><body style="margin:0"><script type="module" src="/plain-flow.js"></script>';

/** Serves a production build of plain React Flow that draws this design at the same positions. */
export async function serveBaseline(design: Design): Promise<{ url: string; stop(): void }> {
  const { outputFiles } = await build({
    entryPoints: [join(packageFolder(), "bench/canvas/plain-flow.tsx")],
    bundle: true,
    minify: true,
    format: "esm",
    outdir: "/",
    write: false,
    define: { "process.env.NODE_ENV": '"production"' },
    logLevel: "error",
  });
  const files = new Map([
    ...outputFiles.map(({ path, text }) => [`/${path.replace(/^.*[\\/]/, "")}`, text] as const),
    ["/", PAGE],
    ["/graph.json", JSON.stringify(graphOf(design))],
    ["/elk.js", readFileSync(join(packageFolder(), "node_modules/elkjs/lib/elk-worker.min.js"), "utf8")],
  ]);
  const server = createServer(({ url = "/" }, response) => {
    response.setHeader(
      "content-type",
      url.endsWith(".js") ? "text/javascript" : url.endsWith(".css") ? "text/css" : "text/html",
    );
    // As Next does with its own, so that both pages open with their code cached.
    if (/\.(js|css)$/.test(url)) response.setHeader("cache-control", "max-age=3600, immutable");
    response.end(files.get(url));
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    stop: () => server.close().closeAllConnections(),
  };
}

/** Milliseconds for ELK's default layering of the same boxes and links, in a new worker on the baseline's page. */
export function timeDefaultLayering(page: Page, design: Design): Promise<number> {
  const { boxes, links } = draw(design);
  const graph = {
    id: "root",
    layoutOptions: { "elk.algorithm": "layered" },
    children: [...boxes.values()].map(({ id, width, height }) => ({ id, width, height })),
    edges: links.map(({ id, from, to }) => ({ id, sources: [to.boxId], targets: [from.boxId] })),
  };
  return page.evaluate(async (json) => {
    const start = performance.now();
    const worker = new Worker("/elk.js");
    worker.postMessage({ id: 0, cmd: "register", algorithms: ["layered"] });
    worker.postMessage({ id: 1, cmd: "layout", graph: JSON.parse(json), layoutOptions: {}, options: {} });
    await new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => (data.error ? reject(new Error("ELK failed.")) : data.id === 1 && resolve(data));
    });
    worker.terminate();
    return performance.now() - start;
  }, JSON.stringify(graph));
}

function graphOf({ models, layout }: Design): PlainGraph {
  return {
    nodes: models.map(({ id, name, fields }) => ({
      id,
      type: "table",
      position: layout.positions[id] ?? { x: 0, y: 0 },
      data: { name, rows: fields.map((field) => [field.name, typeLabel(field.type, [])]) },
    })),
    edges: models.flatMap((model) =>
      model.associations.flatMap((link) =>
        "targetId" in link ? { id: link.id, source: model.id, target: link.targetId } : [],
      ),
    ),
  };
}
