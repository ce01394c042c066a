/** Where the module's own data ends. */
export function staticBytes(): usize {
  return __heap_base;
}
