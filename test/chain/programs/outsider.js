/** Reads an array's storage behind hpts's back, so it shows whether loops are still put off, as a clock would. */
export const glance = array => array.storage.data.reduce((total, value, k) => total + value * (1 + (k % 13)), 0);
