// The program that `runApart` starts, built as dist/import-process.js. It does one task, and is then ended.
import { setPriority } from "node:os";
import { thinned } from "../progress";
import { type Message, perform, type Task } from "./tasks";

const BELOW_NORMAL = 10;

function tell(message: Message): void {
  process.send?.(message);
}

try {
  setPriority(BELOW_NORMAL);
} catch {
  // It is lower already, and only root may raise it.
}
process.once("disconnect", () => process.exit());
process.once("message", async (task: Task) => {
  try {
    tell({ finding: await perform(task, { onProgress: thinned((progress) => tell({ progress })) }) });
  } catch (error) {
    const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
    tell({ failure: { name, message, stack } });
  }
});
