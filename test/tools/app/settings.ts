export const GHOSTS = 1;
