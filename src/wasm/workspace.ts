/** The scratch memory that a transform of this length needs. */
export function transformWorkspaceBytes(rows: number): number {
  return 24 * rows;
}
