// A synchronous read cannot wait for an error scope. So each submission also writes its number to a
// buffer, in which such a read can see whether the GPU has done them all.
import { DeviceFailure } from '#kernels/errors.js';

/** As many as tfjs reads through one canvas. */
const SLOTS = 2 ** 16;

export class Receipts {
  private buffers?: { stamp: GPUBuffer; slots: GPUBuffer };
  private readonly outstanding = new Set<number>();
  private serial = 0;

  constructor(private readonly device: GPUDevice) {}

  /** Adds the receipt to a submission, and returns its number. */
  request(encoder: GPUCommandEncoder): number {
    const usage = GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    const create = (length: number): GPUBuffer =>
      this.device.createBuffer({ size: 4 * length, usage });
    const { stamp, slots } = (this.buffers ??= { stamp: create(1), slots: create(SLOTS) });
    const serial = ++this.serial;
    this.device.queue.writeBuffer(stamp, 0, Int32Array.of(serial));
    encoder.copyBufferToBuffer(stamp, 0, slots, 4 * (serial % SLOTS), 4);
    this.outstanding.add(serial);
    return serial;
  }

  /** Once the outcome of a submission is known. If it failed, these buffers may be the cause. */
  settle(serial: number, failed: boolean): void {
    this.outstanding.delete(serial);
    if (failed) {
      this.buffers = undefined;
    }
  }

  /** Throws unless every submission whose outcome is not yet known has been done. */
  check(read: (buffer: GPUBuffer) => ArrayBufferLike): void {
    const serials = [...this.outstanding];
    if (serials.length >= SLOTS - 2) {
      throw new DeviceFailure('too much work is unconfirmed for a synchronous read; await data()');
    }
    const slots = new Int32Array(this.buffers ? read(this.buffers.slots) : new ArrayBuffer(0));
    if (serials.some((serial) => slots[serial % SLOTS] !== (serial | 0))) {
      throw new DeviceFailure('WebGPU dropped work; the GPU may be out of memory');
    }
    serials.forEach((serial) => this.outstanding.delete(serial));
  }
}
