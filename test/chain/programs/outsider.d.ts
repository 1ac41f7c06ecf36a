export function glance(array: unknown): number;
