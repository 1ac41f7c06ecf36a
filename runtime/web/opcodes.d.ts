/**
 * The build fills this in from watr's table. For each prefix byte, or 0 for none: the names of WebAssembly's instructions
 * in the order of their codes, with spaces between.
 */
export const NAMES: Readonly<Record<number, string>>;
