/** A binary min-heap of the items `0, 1, …` whose keys can change. */
export class Heap {
  private readonly items: Int32Array;
  private readonly places: Int32Array;
  private size: number;

  constructor(readonly keys: Float64Array) {
    this.size = keys.length;
    this.items = new Int32Array(this.size).map((_, item) => item);
    this.places = this.items.slice();
    for (let place = (this.size >> 1) - 1; place >= 0; place--) {
      this.sink(place);
    }
  }

  get least(): number {
    return this.items[0];
  }

  removeLeast(): void {
    this.swap(0, --this.size);
    this.sink(0);
  }

  change(item: number, key: number): void {
    const lowered = key < this.keys[item];
    this.keys[item] = key;
    if (lowered) {
      this.rise(this.places[item]);
    } else {
      this.sink(this.places[item]);
    }
  }

  private precedes(a: number, b: number): boolean {
    return this.keys[this.items[a]] < this.keys[this.items[b]];
  }

  private swap(a: number, b: number): void {
    const { items, places } = this;
    [items[a], items[b]] = [items[b], items[a]];
    places[items[a]] = a;
    places[items[b]] = b;
  }

  private rise(place: number): void {
    while (place > 0 && this.precedes(place, (place - 1) >> 1)) {
      this.swap(place, (place - 1) >> 1);
      place = (place - 1) >> 1;
    }
  }

  private sink(place: number): void {
    for (let child = 2 * place + 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && this.precedes(child + 1, child)) {
        child++;
      }
      if (!this.precedes(child, place)) {
        return;
      }
      this.swap(place, child);
      place = child;
    }
  }
}
