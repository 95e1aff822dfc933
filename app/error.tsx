"use client";

import type { ReactElement } from "react";
import { ErrorPage } from "@/components/shell/error-page";

export default function CrashPage({ error }: { error: Error }): ReactElement {
  return (
    <ErrorPage title="The page stopped">
      Your edits are kept, and a reload brings them back. The cause: {error.message}
    </ErrorPage>
  );
}
