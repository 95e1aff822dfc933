import { chromium } from "@playwright/test";

import type { Design } from "../lib/design/design";
import { findBrowser } from "../lib/launch/scripts/browser.js";
import { arrange } from "../lib/layout/arrange";
import { draw } from "../lib/layout/draw";
import { largeDesign } from "../lib/testing/large-design";
import { startApp, upload } from "./canvas/app";
import { serveBaseline } from "./canvas/baseline";
import { MEASURES } from "./canvas/measures";

/**
 * The built app against plain React Flow, in one Chromium, on 1,000 models of twelve fields with 1,500 associations.
 * `MODELWRIGHT_MEASURES=opening,typing` takes only some of the measures.
 */
export default async function canvasBench(): Promise<void> {
  const measures = (process.env.MODELWRIGHT_MEASURES?.split(",") ?? [...MEASURES.keys()]).map((name) => {
    const measure = MEASURES.get(name);
    if (!measure) throw new Error(`There is no measure "${name}". There are ${[...MEASURES.keys()].join(", ")}.`);
    return measure;
  });
  const [large, small] = [arranged(largeDesign(1000)), arranged(largeDesign(10))];
  const app = await startApp();
  const baseline = await serveBaseline(large);
  const browser = await chromium.launch({ executablePath: findBrowser() });
  try {
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    page.setDefaultTimeout(120_000);
    const [smallUrl, largeUrl] = [await upload(page, app.url, small), await upload(page, app.url, large)];
    for (const measure of measures) await measure({ page, large, smallUrl, largeUrl, plainUrl: baseline.url });
  } finally {
    await browser.close();
    baseline.stop();
    await app.stop();
  }
}

function arranged(design: Design): Design {
  return { ...design, layout: { positions: arrange(draw(design)) } };
}
