/**
 * The build fills this in from watr's table. For each prefix byte, or 0 for none: the names of WebAssembly's instructions
 * in the order of their codes, with spaces between. One that starts with its dot has the type of the last that had any,
 * and one that no kernel can use is empty.
 */
export const NAMES: Readonly<Record<number, string>>;
