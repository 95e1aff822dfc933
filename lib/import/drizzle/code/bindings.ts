import type { Node, Statement } from "@babel/types";
import type { Evaluator } from "./evaluator";
import { type Scope, unknownAt, type Value } from "./value";

/** Declares what a statement binds. Each value is worked out when first needed. Gives the names. */
export function declare(evaluator: Evaluator, statement: Statement, scope: Scope): string[] {
  const lazily = (name: string, compute: () => Value): string[] => {
    scope.names.set(name, once(compute, unknownAt({ file: scope.file, node: statement })));
    return [name];
  };
  switch (statement.type) {
    case "VariableDeclaration":
      return statement.declarations.flatMap(({ id, init }) => {
        const unknown = unknownAt({ file: scope.file, node: id });
        return bind(
          evaluator,
          id,
          once(() => (init ? evaluator.evaluate(init, scope) : unknown), unknown),
          scope,
        );
      });
    case "FunctionDeclaration":
      return statement.id ? lazily(statement.id.name, () => ({ kind: "closure", node: statement, scope })) : [];
    case "TSEnumDeclaration":
      return lazily(statement.id.name, () => {
        let next = 0;
        const members = statement.members.map(({ id, initializer }): [string, Value] => {
          const value = initializer ? evaluator.evaluate(initializer, scope) : next;
          if (typeof value === "number") next = value + 1;
          return [nameOf(id), value];
        });
        return new Map(members);
      });
    default:
      return [];
  }
}

/** Binds the names of a parameter or of a destructuring pattern. */
export function bind(evaluator: Evaluator, pattern: Node, value: () => Value, scope: Scope): string[] {
  const part = (key: string | number) => () => evaluator.member(value(), key, { file: scope.file, node: pattern });
  switch (pattern.type) {
    case "Identifier":
      scope.names.set(pattern.name, value);
      return [pattern.name];
    case "AssignmentPattern": {
      const given = (): Value => (value() === undefined ? evaluator.evaluate(pattern.right, scope) : value());
      return bind(evaluator, pattern.left, once(given, unknownAt({ file: scope.file, node: pattern })), scope);
    }
    case "ObjectPattern":
      return pattern.properties.flatMap((property) =>
        property.type === "ObjectProperty" && !property.computed
          ? bind(evaluator, property.value, part(nameOf(property.key)), scope)
          : [],
      );
    case "ArrayPattern":
      return pattern.elements.flatMap((element, place) =>
        element ? bind(evaluator, element, part(place), scope) : [],
      );
    default:
      return [];
  }
}

/** The name that an identifier or a literal gives to a property or an export. */
export function nameOf(node: Node): string {
  return node.type === "Identifier" ? node.name : "value" in node ? String(node.value) : "";
}

/** A value that needs itself is `meanwhile`. */
export function once(compute: () => Value, meanwhile: Value): () => Value {
  let known: { value: Value } | undefined;
  return () => {
    if (!known) {
      known = { value: meanwhile };
      known.value = compute();
    }
    return known.value;
  };
}
