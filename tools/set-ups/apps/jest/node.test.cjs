require('./cases.cjs').testNode(require('triton-webgpu'), require('triton-webgpu/verify'));
