const SHOWN_LENGTH = 60;

/** A cell may be a megabyte long. */
export const cutShort = (text: string): string =>
  text.length > SHOWN_LENGTH ? `${text.slice(0, SHOWN_LENGTH)}…` : text;

export const showCell = (text: string): string => JSON.stringify(cutShort(text));
