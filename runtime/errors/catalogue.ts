/** Everything hpts throws. `code` is stable; the message names the values involved and the fix. */
export class HptsError extends Error {
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
HptsError.prototype.name = "HptsError";

/** What went wrong, then how to mend it. `{name}` stands for a value. */
export type Template = readonly [cause: string, fix: string];

type Placeholders<Text> = Text extends `${string}{${infer Name}}${infer Rest}`
  ? (Name extends `${string} ${string}` ? never : Name) | Placeholders<Rest>
  : never;
type Values<T extends Template> = Record<Placeholders<T[number]>, unknown>;

type Factory<Given> = (values: Given, options?: ErrorOptions) => HptsError;

export type Catalogue<Templates extends Record<string, Template>> = {
  readonly [Name in keyof Templates]: Factory<Values<Templates[Name]>> & { template: Template };
};

/** The build for browsers calls this for each error on its own. */
export function factoryOf(name: string, text: string): Factory<Record<string, unknown>> {
  return (values, options) => {
    const message = text.replace(/\{(\w+)\}/g, (_, key: string) => String(values[key]));
    return new HptsError(`HPTS_${name}`, message, options);
  };
}

/** Turns templates into error factories: `NO_ROOM` makes errors whose code is `HPTS_NO_ROOM`. */
export function catalogue<const Templates extends Record<string, Template>>(
  templates: Templates,
): Catalogue<Templates> {
  const factories = Object.entries(templates).map(([name, template]) => [
    name,
    Object.assign(factoryOf(name, template.join(" ")), { template }),
  ]);
  return Object.fromEntries(factories) as Catalogue<Templates>;
}

/** A short rendering of any value a user passed, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `[${value.slice(0, 8).map(show).join(", ")}${value.length > 8 ? ", …" : ""}]`;
  if (ArrayBuffer.isView(value)) return `a ${value.constructor.name}`;
  if (typeof value !== "object" || value === null) return String(value);
  return typeof value.toString === "function" && value.toString !== Object.prototype.toString
    ? value.toString()
    : "an object";
}
