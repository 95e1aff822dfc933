import type { Page, Request } from "@playwright/test";
import type { Design } from "../../lib/design/design";
import { boundsOf, centreOf } from "../../lib/layout/geometry";
import { median } from "../median";
import { settle, timeGesture, timeKeystrokes, timeOpening, watchFrames, zoomTo } from "./timing";

export function compare(what: string, ours: number, theirs: number, other: string, target: string): void {
  console.log(
    `${what}: ${ours.toFixed(1)} ms, ${other} ${theirs.toFixed(1)} ms, ratio ${(ours / theirs).toFixed(2)} (target: at most ${target})`,
  );
}

/** The median of five. The page is left open, and at rest. */
export async function measureOpening(page: Page, url: string, selector: string): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < 5; run += 1) times.push(await timeOpening(page, url, selector));
  // Lines are still being routed between frames, which would count against the first gesture.
  await page.waitForFunction(() => !document.querySelector("[data-routing]"));
  await settle(page);
  return median(times);
}

/** Each gesture on the box nearest the middle: first with everything in view, then at full size. */
export async function measureGestures(page: Page, { layout }: Design): Promise<Map<string, number>> {
  const corners = Object.values(layout.positions);
  const middle = centreOf(boundsOf(corners));
  const distance = ({ x, y }: typeof middle): number => Math.hypot(x - middle.x, y - middle.y);
  const corner = corners.reduce((nearest, other) => (distance(other) < distance(nearest) ? other : nearest));
  const onBox = { x: corner.x + 100, y: corner.y + 100 };
  const frames = new Map<string, number>();
  for (const view of ["with all in view", "zoomed in"]) {
    if (view === "zoomed in") await zoomTo(page, onBox, 1);

    for (const gesture of ["pan", "zoom", "drag"] as const) {
      const times: number[] = [];
      for (let run = 0; run < 3; run += 1) times.push(await timeGesture(page, gesture, onBox));
      frames.set(`${gesture}, ${view}`, median(times));
    }
  }
  return frames;
}

/** Types a new name for a field. `longest` and `bytes` are of what follows the last key: the edit itself, and its save. */
export async function measureTyping(
  page: Page,
  url: string,
): Promise<{ keystroke: number; longest: number; bytes: number }> {
  await page.goto("about:blank");
  await page.goto(`${url}#select=m5&member=m5-f3`);
  await page.getByLabel("Field name").click();
  await page.waitForFunction(() => !document.querySelector("[data-routing]"));
  await settle(page);
  const keystroke = await timeKeystrokes(page, "_with_a_much_longer_name_than_before");
  const saving: Promise<Request> = page.waitForRequest(
    (request) => request.postData()?.includes("longer_name") === true,
  );
  const { longest } = await watchFrames(page, async () => {
    await saving;
    await settle(page);
  });
  return { keystroke, longest, bytes: (await saving).postDataBuffer()?.length ?? 0 };
}
