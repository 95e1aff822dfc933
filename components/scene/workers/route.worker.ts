import type { Position } from "@/lib/design/design";
import { Router } from "@/lib/layout/routing/router";
import type { RoutingAnswer, RoutingOrder } from "./routing";

/** How soon it hears of a newer job, or of where the user has gone. */
const SLICE_MS = 20;

let current: { ticket: number; router: Router; routes: Map<string, Position[]> } | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;
let isPaused = false;

addEventListener("message", ({ data }: MessageEvent<RoutingOrder>) => {
  const { ticket, job, window } = data;
  isPaused = data.isPaused ?? isPaused;
  if (job) current = { ticket, router: new Router(job), routes: new Map() };
  if (window) current?.router.favour(window);
  // Lines that are routed but not yet sent may be the very ones that have come into view.
  if (!current?.router.hasUrgent) answer();
  clearTimeout(timer);
  timer = setTimeout(work);
});

/** Each answer costs the page a repaint, so it gets one when the lines in view are done, and one at the end. */
function work(): void {
  if (!current || isPaused) return;
  const { router, routes } = current;
  const hadUrgent = router.hasUrgent;
  for (const [linkId, points] of router.work(SLICE_MS)) routes.set(linkId, points);
  if (router.isDone || (hadUrgent && !router.hasUrgent)) answer();
  if (router.isDone) current = undefined;
  else timer = setTimeout(work);
}

function answer(): void {
  if (!current || current.routes.size === 0) return;
  postMessage({ ticket: current.ticket, routes: current.routes } satisfies RoutingAnswer);
  current.routes.clear();
}
