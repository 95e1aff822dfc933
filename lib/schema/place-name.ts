import { quoteName } from "../sql/quote";
import { displayName, type QualifiedName } from "./schema";

/** A table or enum, or a member of it, as a flag or a former place names it: `pets.name`. */
export function placeName(object: QualifiedName, member?: string): string {
  const part = (name: string): string => (/^[\p{L}\p{N}_]+$/u.test(name) ? name : quoteName(name));
  const name = displayName({ schema: part(object.schema), name: part(object.name) });
  return member === undefined ? name : `${name}.${part(member)}`;
}
