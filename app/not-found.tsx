import type { ReactElement } from "react";
import { Trouble } from "@/components/workspace/trouble";

export default function NotFoundPage(): ReactElement {
  return <Trouble title="There is no such page">Check the address.</Trouble>;
}
