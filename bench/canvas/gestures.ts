import type { Page } from "@playwright/test";
import type { Position } from "../../lib/design/design";
import { settle } from "./timing";

/** A zoom goes out to three fifths of the size, and a long one to a sixteenth. */
export type Gesture = "pan" | "zoom" | "long zoom" | "drag";

export interface FrameTimes {
  mean: number;
  longest: number;
}

const FRAMES = 48;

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

/** The mean and the longest frame in milliseconds, with one step of the gesture in each. It goes out and back, and so ends where it began. */
export async function timeGesture(page: Page, gesture: Gesture, point: Position): Promise<FrameTimes> {
  const start = await locate(page, point);
  if (gesture !== "pan") {
    await page.mouse.move(start.x, start.y, { steps: 2 });
    await settle(page);
  }
  if (gesture === "drag") {
    await page.mouse.down();
    // A drag starts only past a threshold, and counts from there.
    start.x += 4;
    await page.mouse.move(start.x, start.y);
  }
  const { moved, ...times } = await page.evaluate(
    async ({ kind, x, y, frames, notch }) => {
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
      let [last, longest] = [began, 0];
      for (let step = 1; step <= frames; step += 1) {
        const away = Math.min(step, frames - step) * 12;
        target.dispatchEvent(
          kind.endsWith("zoom")
            ? new WheelEvent("wheel", { ...common, deltaY: step <= frames / 2 ? notch : -notch })
            : new MouseEvent("mousemove", { ...common, clientX: x + away, clientY: y + away / 2, buttons: 1 }),
        );
        const now = await new Promise(requestAnimationFrame);
        [last, longest] = [now, Math.max(longest, now - last)];
        seen.add(watched.style.transform);
      }
      const took = performance.now() - began;
      if (kind === "pan") target.dispatchEvent(new MouseEvent("mouseup", common));
      return { mean: took / frames, longest, moved: seen.size };
    },
    {
      kind: gesture,
      x: start.x,
      y: start.y,
      frames: gesture === "long zoom" ? 2 * FRAMES : FRAMES,
      notch: gesture === "zoom" ? 16 : 42,
    },
  );
  if (gesture === "drag") await page.mouse.up();
  if (moved < FRAMES / 4) throw new Error(`The ${gesture} moved nothing, so its time says nothing.`);
  return times;
}
