import { defineConfig } from 'vitest/config';

// Each file keeps the cores busy by itself.
export default defineConfig({
  test: { include: ['test/**/*.slow.ts'], testTimeout: 1_200_000, fileParallelism: false },
});
