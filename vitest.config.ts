import { defineConfig } from 'vitest/config';

// By default one core would be left idle, which halves the pace on two.
export default defineConfig({ test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, maxWorkers: '100%' } });
