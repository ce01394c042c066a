// How the kernels divide their work. The shaders receive every export of this file as a constant.

/** Threads in a workgroup, where the number does not depend on the device. */
export const THREADS = 64;

/** Layers of butterflies that a thread of the transform runs in its registers. */
export const STAGE_LAYERS = 4;

/** Rows of a geometric series that one workgroup fills. */
export const SERIES_ROWS = 32 * THREADS;

/** Columns of geometric series that one dispatch fills: a multiple of three, whose parameters fit in 4 KiB. */
export const SERIES_COLUMNS = 252;

/** Steps of a recurrence that one thread takes. */
export const SCAN_RUN = 16;

/** Columns of each side in one workgroup's tile of dot products. A thread takes two of each. */
export const DOT_LEFT = 32;
export const DOT_RIGHT = 8;

/** Entries of Tip5's S-box, which come before the round constants in its tables. */
export const SBOX_ENTRIES = 256;

/** Tip5's matrix acts on limbs of the state, with about the mean of its entries taken off each. */
export const MDS_LIMBS = 5;
export const MDS_LIMB_BITS = 13;
export const MDS_CENTRE = 2 ** 15;
