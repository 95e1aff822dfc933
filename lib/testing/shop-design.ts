import type { Design } from "../design/design";
import type { Model } from "../design/model";
import { model, sketch } from "./sketch";

const PARTS = ["Line", "Note", "Event", "Version", "Attachment", "Label", "Flag"];
const LINKS: Record<string, string> = { OrderLine: "Product", OrderNote: "Product", Invoice: "Order", Ticket: "Order" };

/** 44 models on six subjects, without positions. Most point at `User`, and four are in the schema `audit`. */
export function shopDesign(): Design {
  const linked = (name: string, targetIds: string[]): Model =>
    model(name, ["name:text!", "rank:integer"], {
      associations: targetIds.map((targetId) => ({
        kind: "belongsTo",
        id: `${name}-${targetId}`,
        name: targetId.toLowerCase(),
        targetId,
      })),
    });
  const subjects = ["User", "Product", "Order", "Invoice", "Ticket"].flatMap((subject) =>
    ["", ...PARTS].map((part, place) => {
      const name = subject + part;
      const byUser = subject !== "User" && place < 5;
      return linked(name, [part && subject, byUser ? "User" : "", LINKS[name] ?? ""].filter(Boolean));
    }),
  );
  const audit = ["Login", "Change", "Export", "Purge"].map((name) => model(name, ["at"], { schema: "audit" }));
  return { ...sketch(...subjects, ...audit), name: "Shop" };
}
