/** A scratch file. A read or write may move only some of the bytes, and returns how many. */
export interface ScratchFile {
  /** Names the storage in messages. */
  readonly place: string;
  read(target: Uint8Array, position: number): number | Promise<number>;
  write(source: Uint8Array, position: number): number | Promise<number>;
  /** Closes and deletes the file. */
  remove(): Promise<void>;
}

/** False if the file stops taking or giving bytes before the end. */
export async function moveAll(
  file: ScratchFile,
  direction: 'read' | 'write',
  bytes: Uint8Array,
  position: number,
): Promise<boolean> {
  for (let done = 0; done < bytes.length;) {
    const moved = await file[direction](bytes.subarray(done), position + done);
    // Chromium has reported a failed write as a count near 2^32.
    if (moved <= 0 || moved > bytes.length - done) return false;
    done += moved;
  }
  return true;
}
