/** A binary min-heap of vertices, ordered by the caller's `keys`. A key in the heap changes only by `decrement`. */
export class VertexHeap {
  size = 0;
  /** From position 1, so that position 0 can mean "absent". */
  private readonly heap: Int32Array;
  private readonly position: Int32Array;

  constructor(private readonly keys: Int32Array) {
    this.heap = new Int32Array(keys.length + 1);
    this.position = new Int32Array(keys.length);
  }

  add(v: number): void {
    this.rise(v, ++this.size);
  }

  /** Lowers the key of `v` by one, whether or not it is in the heap. */
  decrement(v: number): void {
    this.keys[v]--;
    if (this.position[v] > 0) this.rise(v, this.position[v]);
  }

  takeLeast(): number {
    const { heap, keys } = this;
    const least = heap[1];
    const moved = heap[this.size--];
    let at = 1;
    for (let child = 2; child <= this.size; child = 2 * at) {
      if (child < this.size && keys[heap[child + 1]] < keys[heap[child]]) child++;
      if (keys[heap[child]] > keys[moved]) break;
      this.put(heap[child], at);
      at = child;
    }
    this.put(moved, at);
    this.position[least] = 0;
    return least;
  }

  clear(): void {
    while (this.size > 0) this.position[this.heap[this.size--]] = 0;
  }

  private rise(v: number, from: number): void {
    const { heap, keys } = this;
    let at = from;
    for (; at > 1 && keys[heap[at >> 1]] > keys[v]; at >>= 1) this.put(heap[at >> 1], at);
    this.put(v, at);
  }

  private put(v: number, at: number): void {
    this.heap[at] = v;
    this.position[v] = at;
  }
}
