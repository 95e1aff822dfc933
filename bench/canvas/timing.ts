import type { Page } from "@playwright/test";
import type { Position } from "../../lib/design/design";
import { median } from "../median";

const FRAMES = 48;

/** Milliseconds from the request for the page until the frame that shows `selector` has been painted. */
export async function timeOpening(page: Page, url: string, selector: string): Promise<number> {
  await page.goto("about:blank");
  await page.goto(url, { waitUntil: "commit" });
  return page.evaluate(async (wanted) => {
    while (!document.querySelector(wanted)) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now();
  }, selector);
}

/** Waits until the page has had half a second with no late frame. */
export function settle(page: Page): Promise<void> {
  return page.evaluate(async () => {
    for (let calm = 0, last = performance.now(), start = last; calm < 30 && last - start < 20_000; ) {
      const now = await new Promise(requestAnimationFrame);
      calm = now - last < 20 ? calm + 1 : 0;
      last = now;
    }
  });
}

/** Where a point of the picture is on the screen, and the zoom. */
function locate(page: Page, point: Position): Promise<Position & { zoom: number }> {
  return page.evaluate(({ x, y }) => {
    const viewport = document.querySelector(".react-flow__viewport") as HTMLElement;
    const { left, top } = viewport.getBoundingClientRect();
    const zoom = new DOMMatrix(viewport.style.transform).a;
    return { x: left + x * zoom, y: top + y * zoom, zoom };
  }, point);
}

export async function zoomTo(page: Page, point: Position, wanted: number): Promise<void> {
  const { x, y, zoom } = await locate(page, point);
  await page.mouse.move(x, y);
  // React Flow doubles the zoom for every 500 pixels of the wheel.
  await page.mouse.wheel(0, -500 * Math.log2(wanted / zoom));
  await settle(page);
}

/** Mean milliseconds for a frame, with one step of the gesture in each. It goes out and back, and so ends where it began. */
export async function timeGesture(page: Page, gesture: "pan" | "zoom" | "drag", point: Position): Promise<number> {
  const start = await locate(page, point);
  await page.mouse.move(start.x, start.y, { steps: 2 });
  await settle(page);
  if (gesture === "drag") {
    await page.mouse.down();
    // A drag starts only past a threshold, and counts from there.
    start.x += 4;
    await page.mouse.move(start.x, start.y);
  }
  const { frame, moved } = await page.evaluate(
    async ({ kind, x, y, frames }) => {
      const target = (
        kind === "drag" ? document.elementFromPoint(x, y) : document.querySelector(".react-flow__pane")
      ) as HTMLElement;
      const common = { bubbles: true, cancelable: true, view: window, clientX: x, clientY: y };
      if (kind === "pan") target.dispatchEvent(new MouseEvent("mousedown", common));
      const watched = (
        kind === "drag" ? target.closest(".react-flow__node") : document.querySelector(".react-flow__viewport")
      ) as HTMLElement;
      const seen = new Set<string>();
      const began = await new Promise(requestAnimationFrame);
      for (let step = 1; step <= frames; step += 1) {
        const away = Math.min(step, frames - step) * 12;
        target.dispatchEvent(
          kind === "zoom"
            ? new WheelEvent("wheel", { ...common, deltaY: step <= frames / 2 ? 16 : -16 })
            : new MouseEvent("mousemove", { ...common, clientX: x + away, clientY: y + away / 2, buttons: 1 }),
        );
        await new Promise(requestAnimationFrame);
        seen.add(watched.style.transform);
      }
      const took = performance.now() - began;
      if (kind === "pan") target.dispatchEvent(new MouseEvent("mouseup", common));
      return { frame: took / frames, moved: seen.size };
    },
    { kind: gesture, x: start.x, y: start.y, frames: FRAMES },
  );
  if (gesture === "drag") await page.mouse.up();
  if (moved < FRAMES / 4) throw new Error(`The ${gesture} moved nothing, so its time says nothing.`);
  return frame;
}

/** Types into the focused field, and gives the median milliseconds from a key to the end of the frame that shows it. */
export async function timeKeystrokes(page: Page, text: string): Promise<number> {
  const times = await page.evaluateHandle(() => {
    const found: number[] = [];
    addEventListener(
      "keydown",
      ({ timeStamp }) => requestAnimationFrame(() => setTimeout(() => found.push(performance.now() - timeStamp))),
      true,
    );
    return found;
  });
  await page.keyboard.type(text, { delay: 90 });
  return median(await times.jsonValue());
}

/** Runs the action, and gives how long it took and the longest time between two frames meanwhile. */
export async function watchFrames(
  page: Page,
  action: () => Promise<unknown>,
): Promise<{ total: number; longest: number }> {
  const watch = await page.evaluateHandle(() => {
    const state = { start: performance.now(), longest: 0, isOver: false };
    void (async () => {
      for (let last = state.start; !state.isOver; last = performance.now()) {
        await new Promise(requestAnimationFrame);
        state.longest = Math.max(state.longest, performance.now() - last);
      }
    })();
    return state;
  });
  await action();
  return watch.evaluate((state) => {
    state.isOver = true;
    return { total: performance.now() - state.start, longest: state.longest };
  });
}
