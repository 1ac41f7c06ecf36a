/** The most dimensions that an array or a grid can have. */
export const MAX_RANK = 32;
