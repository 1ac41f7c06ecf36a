// The programs that hold the collectives to their serial definitions on Node. They run as they load.
export async function check() {
  await import("./collectives/programs/properties.mjs");
  await import("./collectives/programs/irregular.mjs");
}
