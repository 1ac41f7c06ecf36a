// The solid parts of a channel.

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Shape {
  contains(point: Point): boolean;
}

export class Disc implements Shape {
  constructor(
    private readonly centre: Point,
    private readonly radius: number,
  ) {}

  contains({ x, y }: Point): boolean {
    return (x - this.centre.x) ** 2 + (y - this.centre.y) ** 2 <= this.radius ** 2;
  }
}

/** A whole row of cells. */
export class Wall implements Shape {
  constructor(private readonly y: number) {}

  contains(point: Point): boolean {
    return point.y === this.y;
  }
}

/** Two walls and a post, which stands off the middle so that its wake can start to swing. */
export const channelWithPost = (height: number): Shape[] => [
  new Wall(0),
  new Wall(height - 1),
  new Disc({ x: height / 2, y: 0.45 * height }, height / 10),
];
