import type { ReactElement } from "react";
import { ErrorPage } from "@/components/shell/error-page";

export default function NotFoundPage(): ReactElement {
  return <ErrorPage title="There is no such page">Check the address.</ErrorPage>;
}
