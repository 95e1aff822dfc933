import type { Arrival, Declared } from "../associations";
import type { Links } from "../associations/links";
import { type Family, membersOf, sourcesOf } from "../models/families";
import { unreadCalls } from "../models/unread";
import type { App } from "../ruby/app";
import { Attributes } from "./attributes";
import { Dependents, HIDERS } from "./dependents";
import { addEnums, addValidations, isValidationWord } from "./validations";

/** Imports the validations, enums and `dependent:` options that a design can hold with the same meaning, and lists the rest. No table changes. */
export function addBehaviour(
  links: Links,
  families: readonly Family[],
  { declarations, models }: Declared,
  arrivals: readonly Arrival[],
  app: App,
): void {
  const { report } = app;
  for (const family of families) {
    for (const member of membersOf(family)) {
      const model = models.get(member);
      if (!model) continue;
      for (const source of sourcesOf(member, family)) {
        // A field's validations bind all rows that have the field, so a subclass cannot put any on its parent's.
        const holders = family.aliases.includes(member) ? [] : [model, models.get(source) ?? model];
        const attributes = new Attributes(links, member, model, holders);
        addValidations(source.calls, attributes, report);
        addEnums(source.calls, attributes, links.design, report);
        for (const { name, site } of source.calls) if (HIDERS.has(name)) report.omit(site, name);
      }
    }
  }
  new Dependents(links, families, declarations, report).addAll(arrivals);
  const { inModelFiles } = unreadCalls((name) => isValidationWord(name) || name === "enum", families, app);
  for (const { name, site } of inModelFiles) report.omit(site, name === "enum" ? name : "conditional validation");
}
