"use client";

import type { ReactElement } from "react";
import { Trouble } from "@/components/workspace/trouble";

export default function ErrorPage({ error }: { error: Error }): ReactElement {
  return (
    <Trouble title="The page stopped">
      Your edits are kept, and a reload brings them back. The cause: {error.message}
    </Trouble>
  );
}
