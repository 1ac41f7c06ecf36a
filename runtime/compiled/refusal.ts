/** Why a guard sends a nest to a slower tier. It never reaches the program, so it carries no stack. */
export class Refusal {
  constructor(readonly message: string) {}
}
