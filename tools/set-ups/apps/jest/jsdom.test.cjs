/** @jest-environment jsdom */
require('./cases.cjs').testJsdom(require('triton-webgpu'));
