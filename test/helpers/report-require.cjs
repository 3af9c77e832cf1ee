/** Loaded first in every thread. It prints each ES module that is required, and a line for our CommonJS entry. */
const { writeSync } = require('node:fs');
const Module = require('node:module');
const { isModuleNamespaceObject } = require('node:util').types;

const original = Module.prototype.require;
Module.prototype.require = function (name) {
  const exported = original.call(this, name);
  if (isModuleNamespaceObject(exported)) writeSync(1, `ES module ${name}\n`);
  else if (/dist[\\/]run[\\/]schedule/.test(name)) writeSync(1, 'CommonJS\n');
  return exported;
};
