// Ships as dist/cjs/loader.js, and loads each chunk of the library when it is first needed.
'use strict';

/**
 * `sources` has a function for each chunk, which loads it. The results are kept here, and not left to
 * the cache of `require`: Jest's `resetModules` empties that, and a later chunk would get a second core.
 */
exports.createLoader = function (sources) {
  const loaded = new Map();
  return function loadChunk(name) {
    if (!loaded.has(name)) {
      loaded.set(name, sources[name](loadChunk));
    }
    return loaded.get(name);
  };
};

/** Bundling numbers the functions that share a name, as in `mean2`. */
function withOwnName(value, name) {
  if (typeof value === 'function' && /^\d+$/.test(value.name.replace(name, ''))) {
    Object.defineProperty(value, 'name', { value: name });
  }
  return value;
}

/** `chunkOf` tells which chunk exports each name. A name is a getter until it has been read. */
exports.createNamespace = function (loadChunk, chunkOf) {
  // V8 keeps an object that began without a prototype as a hash table, where redefining is cheap.
  const namespace = Object.setPrototypeOf(Object.create(null), Object.prototype);
  Object.defineProperty(namespace, '__esModule', { value: true });
  for (const [name, chunk] of Object.entries(chunkOf)) {
    function get() {
      const value = withOwnName(loadChunk(chunk)[name], name);
      Reflect.defineProperty(namespace, name, { value, writable: true });
      return value;
    }
    Object.defineProperty(namespace, name, { get, enumerable: true, configurable: true });
  }
  return namespace;
};
