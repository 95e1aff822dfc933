import { onGesture, whenCalm } from "@/components/editor/calm";
import type { Position } from "@/lib/design/design";
import type { Id } from "@/lib/design/id";
import type { Rect } from "@/lib/layout/geometry";
import type { Area, Picture } from "@/lib/layout/picture";
import { type Line, linesOf, type Wiring, withRoutes } from "@/lib/layout/routing/lines";
import { Router, type RoutingJob, routingJob } from "@/lib/layout/routing/router";

/** A new job, the part of the picture that is now in sight, or a pause. On few cores the worker takes frames from a gesture. */
export interface RoutingOrder {
  ticket: number;
  job?: RoutingJob;
  window?: Rect;
  isPaused?: boolean;
}

export interface RoutingAnswer {
  ticket: number;
  routes: Map<string, Position[]>;
}

/** A picture with no more links than this is routed before it is painted, as far as that goes in so many milliseconds. */
const AT_ONCE = { links: 200, ms: 60 };

/** Keeps the lines of a changing picture routed. A large one's are direct at first, and a worker routes them, those in sight first. */
export class Routing {
  private wiring: Wiring = { rects: new Map(), lines: [] };
  private areas: readonly Area[] = [];
  private window?: Rect;
  private ticket = 0;
  private worker?: Worker;
  private stopListening?: () => void;
  private hasWorkerFailed = false;

  /** `onRouted` hears of the lines that change between two updates. */
  constructor(private readonly onRouted: (lines: readonly Line[]) => void) {}

  update({ links, areas }: Picture, rects: ReadonlyMap<Id, Rect>): readonly Line[] {
    const before = this.wiring;
    this.wiring = { rects, lines: linesOf(links, rects, before) };
    this.areas = areas;
    if (rects === before.rects && this.wiring.lines === before.lines) return before.lines;
    const ticket = ++this.ticket;
    if (links.length <= AT_ONCE.links) this.routeHere(AT_ONCE.ms);
    if (this.isWaiting) afterPaint(() => ticket === this.ticket && this.order());
    return this.wiring.lines;
  }

  favour(window: Rect): void {
    this.window = window;
    if (this.isWaiting) this.worker?.postMessage({ ticket: this.ticket, window } satisfies RoutingOrder);
  }

  /** A later update starts it again. */
  stop(): void {
    this.ticket += 1;
    this.wiring = { ...this.wiring, rects: new Map() };
    this.worker?.terminate();
    this.stopListening?.();
    this.worker = undefined;
  }

  private get isWaiting(): boolean {
    return this.wiring.lines.some(({ routed }) => !routed);
  }

  private order(): void {
    if (this.hasWorkerFailed) {
      this.routeHere(Infinity);
      this.onRouted(this.wiring.lines);
      return;
    }
    const { ticket, window, wiring, areas } = this;
    this.worker ??= this.startWorker();
    this.worker.postMessage({ ticket, window, job: routingJob(wiring, areas) } satisfies RoutingOrder);
  }

  private startWorker(): Worker {
    const worker = new Worker(new URL("./route.worker.ts", import.meta.url));
    this.stopListening = onGesture((isPaused) =>
      worker.postMessage({ ticket: this.ticket, isPaused } satisfies RoutingOrder),
    );
    worker.onmessage = ({ data: { ticket, routes } }: MessageEvent<RoutingAnswer>) =>
      whenCalm(() => {
        if (ticket !== this.ticket) return;
        this.take(routes);
        this.onRouted(this.wiring.lines);
      });
    // Its file cannot be loaded while the server is down, and editing goes on then.
    worker.onerror = () => {
      this.hasWorkerFailed = true;
      this.order();
    };
    return worker;
  }

  private routeHere(milliseconds: number): void {
    if (this.isWaiting) this.take(new Router(routingJob(this.wiring, this.areas)).work(milliseconds));
  }

  private take(routes: ReadonlyMap<string, Position[]>): void {
    this.wiring = { ...this.wiring, lines: withRoutes(this.wiring.lines, routes) };
  }
}

/** The second frame begins only when the first has been handed to the screen. */
function afterPaint(action: () => void): void {
  requestAnimationFrame(() => requestAnimationFrame(() => whenCalm(action)));
}
