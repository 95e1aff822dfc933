import { singular } from "./inflection";

type Rule = [pattern: RegExp, replacement: string];

/**
 * The plurals that Rails gives, the first match winning. They decide table names, so its mistakes count too:
 * `Human` lives in `humen` and `Leaf` in `leafs`.
 */
const PLURALS: Rule[] = [
  [/(?:people|men|children|[ti]a|octopi|viri|^oxen|^[ml]ice)$/, "$&"],
  [/person$/, "people"],
  [/man$/, "men"],
  [/child$/, "children"],
  [/^ox$/, "oxen"],
  [/^([ml])ouse$/, "$1ice"],
  [/quiz$/, "quizzes"],
  [/(?<=matr|vert|ind)[ie]x$/, "ices"],
  [/(?:x|ch|ss|sh|buffalo|tomato|bus|alias|status)$/, "$&es"],
  [/(?<=[^aeiouy]|qu)y$/, "ies"],
  [/(?<=[^f])fe$|(?<=[lr])f$/, "ves"],
  [/(?<=s|^ax|^test)is$/, "es"],
  [/(?<=[ti])um$/, "a"],
  [/(?<=octop|vir)us$/, "i"],
  [/s?$/, "s"],
];

/** The ways back from a plural. Several may fit, as `bases` is from `base` and from `basis`. */
const ENDINGS: Rule[] = [
  [/s$/, ""],
  [/es$/, ""],
  [/ies$/, "y"],
  [/ves$/, "fe"],
  [/ves$/, "f"],
  [/es$/, "is"],
  [/men$/, "man"],
  [/a$/, "um"],
  [/i$/, "us"],
];

const UNCOUNTABLE = "equipment fish information jeans money police rice series sheep species".split(" ");

/** Rails' way between class, table and association names, with what the app's initializers add. Words are lower case. */
export class Inflector {
  private readonly plurals = [...PLURALS];
  private readonly ownSingulars: Rule[] = [];
  private readonly uncountable = new Set(UNCOUNTABLE);
  private readonly acronyms = new Map<string, string>();

  addPlural(rule: Rule): void {
    this.plurals.unshift(rule);
  }

  addSingular(rule: Rule): void {
    this.ownSingulars.unshift(rule);
  }

  addIrregular(one: string, many: string): void {
    this.uncountable.delete(one);
    this.addPlural([new RegExp(`(?:${literal(one)}|${literal(many)})$`, "i"), many]);
    this.addSingular([new RegExp(`${literal(many)}$`, "i"), one]);
  }

  addUncountable(word: string): void {
    this.uncountable.add(word.toLowerCase());
  }

  addAcronym(word: string): void {
    this.acronyms.set(word.toLowerCase(), word);
  }

  plural(word: string): string {
    return this.uncountable.has(word) ? word : (applyFirst(this.plurals, word) ?? word);
  }

  /** The words that this one may be the plural of, likeliest first. Callers pick the one that names something. */
  singulars(word: string): string[] {
    const guesses = [singular(word), ...ENDINGS.map((rule) => word.replace(...rule))];
    const own = applyFirst(this.ownSingulars, word);
    const exact = guesses.filter((guess) => this.plural(guess) === word);
    return [...new Set([...(own ? [own] : []), ...exact, singular(word), word])];
  }

  singular(word: string): string {
    return this.singulars(word)[0] ?? word;
  }

  /** `Admin::GitHubUser` gives `admin/git_hub_user`, or `admin/github_user` once `GitHub` is an acronym. */
  underscore(name: string): string {
    const acronyms = [...this.acronyms.values()].map(literal).join("|") || "(?!)";
    return name
      .replaceAll("::", "/")
      .replace(
        new RegExp(`([A-Za-z\\d]|\\b)(${acronyms})(?![a-z])`, "g"),
        (_, before: string, acronym: string) => `${before}${before && "_"}${acronym.toLowerCase()}`,
      )
      .replace(/(?<=[A-Z])(?=[A-Z][a-z])|(?<=[a-z\d])(?=[A-Z])|-/g, "_")
      .toLowerCase();
  }

  camelize(word: string): string {
    const capital = (part: string): string => this.acronyms.get(part) ?? part.charAt(0).toUpperCase() + part.slice(1);
    return word
      .split("/")
      .map((segment) => segment.split("_").map(capital).join(""))
      .join("::");
  }
}

/** `Shop::Item` gives `Item`. */
export function demodulize(name: string): string {
  return name.split("::").at(-1) ?? name;
}

function applyFirst(rules: Rule[], word: string): string | undefined {
  const rule = rules.find(([pattern]) => pattern.test(word));
  return rule && word.replace(...rule);
}

/** A pattern that matches just this text. */
export function literal(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
