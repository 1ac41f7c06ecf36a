/** Moving fewer bytes than this costs less than the system call that moves them. */
export const SMALL_TRANSFER = 8192;

/** The bytes that are staged at a time, where elements cannot go straight between the file and the array. */
export const WINDOW_BYTES = 1 << 20;
