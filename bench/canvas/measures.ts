import type { Page } from "@playwright/test";
import type { Design, Position } from "../../lib/design/design";
import { boundsOf, centreOf } from "../../lib/layout/geometry";
import { median } from "../median";
import { timeDefaultLayering } from "./baseline";
import { type FrameTimes, type Gesture, timeGesture, zoomTo } from "./gestures";
import { settle, timeKeystrokes, timeOpening, watchFrames } from "./timing";

export interface Bench {
  page: Page;
  large: Design;
  /** The app on ten models and on a thousand, and plain React Flow on the thousand. */
  smallUrl: string;
  largeUrl: string;
  plainUrl: string;
}

export const MEASURES = new Map<string, (bench: Bench) => Promise<void>>(
  Object.entries({ opening, far, near, typing, arrangement }),
);

/** What shows that each page has drawn the graph. */
const DRAWN = { ours: "[data-overview]", plain: ".react-flow__edge" };
const FIELD = "#select=m5&member=m5-f3";

async function opening({ page, largeUrl, plainUrl }: Bench): Promise<void> {
  const times: Record<"ours" | "plain" | "inView" | "all", number[]> = { ours: [], plain: [], inView: [], all: [] };
  // In turns, so that a slow spell of the machine falls on both.
  for (let run = 0; run < 5; run += 1) {
    times.plain.push(await timeOpening(page, plainUrl, DRAWN.plain));
    times.ours.push(await timeOpening(page, largeUrl, DRAWN.ours));
  }
  for (let run = 0; run < 3; run += 1) {
    const drawn = await timeOpening(page, largeUrl + FIELD, "[data-link]");
    times.inView.push((await timeWithout(page, "[data-link][data-direct]")) - drawn);
    times.all.push((await timeWithout(page, "[data-routing]")) - drawn);
  }
  compare("Opening", median(times.ours), median(times.plain), "plain React Flow", "0.5");
  console.log(
    `  Opened on one model, the lines in view are routed ${ms(median(times.inView))} later, and all after ${ms(median(times.all))}.`,
  );
}

/** With everything in view: as soon as the page is drawn, and at rest. */
function far(bench: Bench): Promise<void> {
  return compareGestures(bench, async (time, open) => {
    await time("pan", "right after opening", open);
    await timeWithout(bench.page, "[data-routing]");
    for (const gesture of ["pan", "zoom", "drag"] as const) await time(gesture, "with all in view");
  });
}

/** At full size. */
function near(bench: Bench): Promise<void> {
  return compareGestures(bench, async (time, open) => {
    await open();
    await timeWithout(bench.page, "[data-routing]");
    await zoomTo(bench.page, middleBoxOf(bench.large), 1);
    for (const gesture of ["pan", "zoom", "drag"] as const) await time(gesture, "zoomed in");
    await time("long zoom", "out to all and back");
  });
}

type Timer = (gesture: Gesture, when: string, prepare?: () => Promise<unknown>) => Promise<void>;

/** Plays the same gestures on both pages, each three times, on the box nearest the middle. */
async function compareGestures(
  { page, large, largeUrl, plainUrl }: Bench,
  play: (time: Timer, open: () => Promise<unknown>) => Promise<void>,
): Promise<void> {
  const framesOn = async (url: string, drawn: string): Promise<Map<string, FrameTimes>> => {
    const frames = new Map<string, FrameTimes>();
    const time: Timer = async (gesture, when, prepare = () => settle(page)) => {
      const times: FrameTimes[] = [];
      for (let run = 0; run < 3; run += 1) {
        await prepare();
        times.push(await timeGesture(page, gesture, middleBoxOf(large)));
      }
      frames.set(`${gesture}, ${when}`, {
        mean: median(times.map(({ mean }) => mean)),
        longest: Math.max(...times.map(({ longest }) => longest)),
      });
    };
    await play(time, () => timeOpening(page, url, drawn));
    return frames;
  };
  const plain = await framesOn(plainUrl, DRAWN.plain);
  for (const [name, { mean, longest }] of await framesOn(largeUrl, DRAWN.ours)) {
    compare(`A frame of ${name}`, mean, plain.get(name)?.mean ?? Number.NaN, "plain React Flow", "0.33, or 16.7 ms");
    console.log(`  The longest of all three runs took ${ms(longest)} (target: at most 50 ms).`);
  }
}

async function typing({ page, smallUrl, largeUrl }: Bench): Promise<void> {
  const [few, many] = [await timeTyping(page, smallUrl), await timeTyping(page, largeUrl)];
  compare("A keystroke", many.quick, few.quick, "with ten models", "2");
  compare("A keystroke, with a pause after each", many.halting, few.halting, "with ten models", "2");
  console.log(
    `  At a pause the design follows, which holds the page for ${ms(many.edit)} (${ms(few.edit)} with ten), and saves ${many.bytes} bytes.`,
  );
}

/** Types a new name for a field. At each pause the key reaches the design, and the next may have to wait for that. */
async function timeTyping(page: Page, url: string): Promise<Record<"quick" | "halting" | "edit" | "bytes", number>> {
  await timeOpening(page, url + FIELD, "[data-link]");
  await page.getByLabel("Field name").click();
  await timeWithout(page, "[data-routing]");
  await settle(page);
  const saving = page.waitForRequest((request) => request.postData()?.includes("longer_name") === true);
  const quick = median(await timeKeystrokes(page, "_with_a_much_longer_name", () => 90));
  const bytes = (await saving).postDataBuffer()?.length ?? 0;
  // From just after the edit starts to after its problems are found. A median would hide the few keys that wait.
  const halting = await timeKeystrokes(page, "_than_it_ever_had_before", (place) => 360 + place * 24);
  const edits: number[] = [];
  for (const key of "_at_all") {
    await page.keyboard.type(key);
    edits.push((await watchFrames(page, () => page.waitForTimeout(1200))).longest);
  }
  return { quick, halting: halting.reduce((sum, time) => sum + time) / halting.length, edit: median(edits), bytes };
}

async function arrangement({ page, large, largeUrl, plainUrl }: Bench): Promise<void> {
  await timeOpening(page, plainUrl, DRAWN.plain);
  await settle(page);
  const layering = await timeDefaultLayering(page, large);
  await timeOpening(page, largeUrl, DRAWN.ours);
  // Every box is moved first, so that the arrangement has them all to put back.
  for (const keys of ["ControlOrMeta+a", "Shift+ArrowRight", "Escape"]) await page.keyboard.press(keys);
  await timeWithout(page, "[data-routing]");
  await settle(page);
  let placed = 0;
  const { total, longest } = await watchFrames(page, async () => {
    const start = performance.now();
    await page.getByRole("button", { name: "Arrange" }).click();
    await page.locator("button:enabled", { hasText: "Arrange" }).waitFor();
    placed = performance.now() - start;
    await timeWithout(page, "[data-routing]");
  });
  compare("Arrangement, with every line routed", total, layering, "ELK's default layering", "1");
  console.log(`  The boxes were in place after ${ms(placed)}, and the longest frame took ${ms(longest)}.`);
}

/** The page's time at the first frame that has nothing like `selector`. */
function timeWithout(page: Page, selector: string): Promise<number> {
  return page.evaluate(async (unwanted) => {
    while (document.querySelector(unwanted)) await new Promise(requestAnimationFrame);
    return performance.now();
  }, selector);
}

function middleBoxOf({ layout }: Design): Position {
  const corners = Object.values(layout.positions);
  const middle = centreOf(boundsOf(corners));
  const distance = ({ x, y }: Position): number => Math.hypot(x - middle.x, y - middle.y);
  const corner = corners.reduce((nearest, other) => (distance(other) < distance(nearest) ? other : nearest));
  return { x: corner.x + 100, y: corner.y + 100 };
}

function compare(what: string, ours: number, theirs: number, other: string, target: string): void {
  console.log(
    `${what}: ${ours.toFixed(1)} ms, ${other} ${theirs.toFixed(1)} ms, ratio ${(ours / theirs).toFixed(2)} (target: at most ${target})`,
  );
}

function ms(time: number): string {
  return `${time.toFixed(0)} ms`;
}
