import Elk, { type ELK } from "elkjs/lib/elk-api";
import { messageOf } from "@/lib/design/error";
import { arrange, type LayoutEngine } from "@/lib/layout/arrange";
import type { Picture } from "@/lib/layout/picture";
import type { Arranged } from "./arrangement";

let elk: ELK | undefined;

// ELK takes over the messages of any worker that loads it, so it gets one of its own, when it is first needed.
const engine: LayoutEngine = {
  layout(graph) {
    elk ??= new Elk({
      algorithms: ["layered"],
      workerFactory() {
        const worker = new Worker(new URL("./elk.worker.ts", import.meta.url));
        worker.addEventListener("error", () => answer({ failure: "ELK could not be loaded." }));
        return worker;
      },
    });
    return elk.layout(graph);
  },
};

function answer(arranged: Arranged): void {
  postMessage(arranged);
}

addEventListener("message", ({ data }: MessageEvent<Picture>) => {
  arrange(data, engine).then(
    (positions) => answer({ positions }),
    (error) => answer({ failure: messageOf(error) }),
  );
});
