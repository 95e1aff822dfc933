import { isPrimitive, type Value } from "./value";

// The few parts of JavaScript that schemas use to compute names, labels and defaults. Each gives nothing for the rest.

export function binaryResult(operator: string, left: Value, right: Value): Value {
  if (!isPrimitive(left) || !isPrimitive(right)) return undefined;
  if (operator === "===" || operator === "!==") return (left === right) === (operator === "===");
  if (operator === "+" && (typeof left === "string" || typeof right === "string")) return `${left}${right}`;
  if (typeof left !== "number" || typeof right !== "number") return undefined;
  return { "+": left + right, "-": left - right, "*": left * right, "/": left / right, "**": left ** right }[operator];
}

/** `Object.values(…)` and the like. */
export function objectFunctionResult(name: string, subject: Value): Value {
  if (name === "freeze") return subject;
  if (!(subject instanceof Map) || [...subject.keys()].some((key) => key.startsWith("..."))) return undefined;
  return name === "values" ? [...subject.values()] : name === "keys" ? [...subject.keys()] : undefined;
}

export function methodResult(
  owner: string | Value[],
  name: string,
  [first]: Value[],
  call: (closure: Value, args: Value[]) => Value,
): Value {
  if (typeof owner === "string")
    return name === "toLowerCase" ? owner.toLowerCase() : name === "toUpperCase" ? owner.toUpperCase() : undefined;
  if (name === "map") return owner.map((item, place) => call(first, [item, place]));
  if (name !== "join" || !owner.every(isPrimitive) || !isPrimitive(first)) return undefined;
  const separator = String(first ?? ",");
  const length = owner.reduce<number>((sum, item) => sum + String(item).length + separator.length, 0);
  return length < 2 ** 24 ? owner.join(separator) : undefined;
}
