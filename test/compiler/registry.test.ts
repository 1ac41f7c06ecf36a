import { registry } from "../../runtime/compiled/registry";

const entry = { describe: () => ({ version: 1, id: "", text: "" }), links: undefined };

test.each([
  ["a function", () => 1],
  ["a frozen class", Object.freeze(class {})],
])("%s is registered without a sign that a program could see", (_, target) => {
  const before = Object.getOwnPropertyDescriptors(target);
  expect([registry.has(target), registry.get(target)]).toEqual([false, undefined]);
  registry.set(target, entry);
  expect([registry.has(target), registry.get(target)]).toEqual([true, entry]);
  expect(Object.getOwnPropertyDescriptors(target)).toEqual(before);
});

test("a subclass does not inherit its parent's description", () => {
  class Parent {}
  registry.set(Parent, entry);
  expect(registry.get(class extends Parent {})).toBeUndefined();
});
