import { messageOf } from "@/lib/design/error";
import { arrange } from "@/lib/layout/arrange";
import type { Picture } from "@/lib/layout/picture";
import type { Arranged } from "./arrangement";

addEventListener("message", ({ data }: MessageEvent<Picture>) => {
  try {
    postMessage({ positions: arrange(data) } satisfies Arranged);
  } catch (error) {
    postMessage({ failure: messageOf(error) } satisfies Arranged);
  }
});
