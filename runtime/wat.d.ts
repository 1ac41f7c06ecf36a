/** The build assembles a `.wat` import into its bytes. */
declare module "*.wat" {
  const bytes: Uint8Array;
  export default bytes;
}
