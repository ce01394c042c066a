// How the kernels divide their work. The shaders receive every export of this file as a constant.

/** Threads in a workgroup, where the number does not depend on the device. */
export const THREADS = 64;

/** Layers of butterflies that a thread of the transform runs in its registers. */
export const STAGE_LAYERS = 4;

/** Rows of a geometric series that one workgroup fills. */
export const SERIES_ROWS = 32 * THREADS;

/** Steps of a recurrence that one thread takes. */
export const SCAN_RUN = 16;

/** Columns of each side in one workgroup's tile of dot products: at most 4, and 8 pairs in all. */
export const DOT_LEFT = 2;
export const DOT_RIGHT = 3;

/** Entries of Tip5's S-box, which come before the round constants in its tables. */
export const SBOX_ENTRIES = 256;
