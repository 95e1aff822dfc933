import { redirect } from "next/navigation";
import type { ReactElement } from "react";
import { z } from "zod";
import { ErrorPage } from "@/components/shell/error-page";
import { emptyDesign } from "@/lib/design/design";
import { exampleDesign } from "@/lib/sandbox/example-design";
import { designToOpen } from "@/prisma-free-db/designs";
import { attempt } from "./server/attempt";

/** The build must not run this page, which opens the store. */
export const dynamic = "force-dynamic";

export default async function HomePage(): Promise<ReactElement> {
  const opened = await attempt(z.void(), undefined, (_, { store, designFile }) =>
    designFile ? designFile.open() : designToOpen(store, exampleDesign(), emptyDesign("Untitled")),
  );
  if (opened.ok) redirect(`/designs/${opened.value}`);
  return <ErrorPage title="Modelwright could not open your designs">{opened.error}</ErrorPage>;
}
